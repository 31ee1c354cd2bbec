//! The methods whose URLs are signed with the context's secret.

use crate::error::quoted;
use crate::services::links::Links;
use crate::services::links::write::{FormOptions, OptionValue, Writer, with_query};
use crate::services::url::content_url;
use crate::value::Text;
use crate::{Env, Error, Result, Value};

pub fn clickthrough<'a>(
    env: &Env<'a>,
    name: Text<'a>,
    parameters: Vec<Text<'a>>,
) -> Result<Text<'a>> {
    let writer = Writer::personal(env)?;
    let link = writer.link(&name)?;
    env.admit_string(writer.with_parameters(&parameters)?.click(link)?)
}

pub fn tracked_link<'a>(env: &Env<'a>, href: Text<'a>) -> Result<Text<'a>> {
    let link = Links::of(env.context()).and_then(|links| links.written_as(&href));
    let link =
        link.ok_or_else(|| Error::new(format!("the link table has no URL {}", quoted(&href))))?;
    env.admit_string(Writer::personal(env)?.click(link)?)
}

pub fn form<'a>(env: &Env<'a>, name: Text<'a>, arguments: Vec<Value<'a>>) -> Result<Text<'a>> {
    let mut arguments = arguments.into_iter().peekable();
    let mut options = FormOptions::default();
    if let Some(hash) = arguments.next_if(Value::is_hash) {
        for (option, value) in hash.into_hash()?.entries(env)? {
            match value {
                Value::Bool(flag) => options.set(&option, OptionValue::Flag(flag)),
                other => options.set(&option, OptionValue::Text(&other.into_printed(env)?)),
            }
            .map_err(Error::new)?;
        }
    }
    let parameters = arguments
        .map(|parameter| parameter.into_printed(env))
        .collect::<Result<Vec<_>>>()?;
    env.admit_string(
        Writer::personal(env)?
            .with_parameters(&parameters)?
            .form(&name, &options)?,
    )
}

pub fn tracking<'a>(
    env: &Env<'a>,
    campaign: Text<'a>,
    parameters: Vec<Text<'a>>,
) -> Result<Text<'a>> {
    env.admit_string(
        Writer::personal(env)?
            .with_parameters(&parameters)?
            .tracking(&campaign),
    )
}

pub fn facebookjoinus<'a>(env: &Env<'a>, name: Text<'a>, url: Text<'a>) -> Result<Text<'a>> {
    counted(env, link_name(&name)?, &url)
}

pub use facebookjoinus as twitterjoinus;

pub fn facebookshare<'a>(
    env: &Env<'a>,
    title: Text<'a>,
    summary: Text<'a>,
    image: Text<'a>,
) -> Result<Text<'a>> {
    let page = shared(env, "facebookshare")?
        .with_value("title", &*title)
        .with_value("summary", &*summary)
        .with_value("image", published(env, &image))
        .campaign_page()?;
    counted(
        env,
        "facebookshare",
        &with_query(
            "https://www.facebook.com/sharer/sharer.php",
            &[("u", &page)],
        ),
    )
}

pub fn facebooklike<'a>(
    env: &Env<'a>,
    subject: i64,
    name: Text<'a>,
    verb: i64,
    style: i64,
    description: Text<'a>,
    image: Text<'a>,
) -> Result<Text<'a>> {
    let action = choice("verb", verb, &["like", "recommend"])?;
    let layout = choice("style", style, &["standard", "button_count", "box_count"])?;
    let writer = shared(env, "facebooklike")?.with_value("image", published(env, &image));
    let page = if choice("type", subject, &[false, true])? {
        let link = writer.link(link_name(&name)?)?;
        writer
            .with_value("summary", &*description)
            .blank_click(link)?
    } else {
        writer.campaign_page()?
    };
    let query = [("href", &*page), ("action", action), ("layout", layout)];
    counted(
        env,
        "facebooklike",
        &with_query("https://www.facebook.com/plugins/like.php", &query),
    )
}

pub fn twitterpost<'a>(env: &Env<'a>, text: Text<'a>) -> Result<Text<'a>> {
    let page = shared(env, "twitterpost")?.campaign_page()?;
    counted(
        env,
        "twitterpost",
        &with_query(
            "https://twitter.com/intent/tweet",
            &[("text", &text), ("url", &page)],
        ),
    )
}

/// The recipient's click on a button.
fn counted<'a>(env: &Env<'a>, name: &str, target: &str) -> Result<Text<'a>> {
    env.admit_string(Writer::personal(env)?.direct(name, target)?)
}

/// The link that the button publishes, which must not say who the recipient is.
fn shared<'e, 'a>(env: &'e Env<'a>, method: &'static str) -> Result<Writer<'e, 'a>> {
    Ok(Writer::anonymous(env)?.with_value("shared_by", method))
}

fn published(env: &Env<'_>, image: &str) -> String {
    let url = env
        .context()
        .content_base()
        .and_then(|base| content_url(base, image));
    url.unwrap_or_else(|| image.to_owned())
}

fn link_name(name: &str) -> Result<&str> {
    if name.is_empty() || name.contains(',') {
        return Err(Error::new(format!(
            "a social link needs a name without commas, not {}",
            quoted(name)
        )));
    }
    Ok(name)
}

fn choice<T: Copy>(what: &str, number: i64, choices: &[T]) -> Result<T> {
    let chosen = usize::try_from(number)
        .ok()
        .and_then(|index| choices.get(index))
        .copied();
    chosen.ok_or_else(|| {
        Error::new(format!(
            "the button's {what} is a number from 0 to {}, not {number}",
            choices.len() - 1
        ))
    })
}
