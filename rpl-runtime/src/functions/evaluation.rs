//! Built-ins that run text as RPL.

#![allow(missing_docs, reason = "the declarations document the functions")]

use crate::env::Grammar;
use crate::output::Out;
use crate::output::scan::{self, ByteSet, Pattern};
use crate::value::{Callable, Seq, Text};
use crate::{Env, Result, Value};

declare! {
    /// The value of the expression that a string holds.
    Builtin "eval" => eval(Printable) -> Any [Evaluates],
        example "<#assign n = 4>${'n * 2'?eval + 1}" => "9";
    /// The output of the template that a string holds. It sees and sets the caller's variables.
    Builtin "exec" => exec(Printable) -> Written [Evaluates, Markup],
        example "<#assign town = 'Ely'>${r'Sun in ${town}'?exec}" => "Sun in Ely";
    /// A directive that runs the template that a string holds.
    Builtin "interpret" => interpret(Str) -> Any [Evaluates],
        example "<#assign count = r'<#list 1..3 as n>${n}</#list>'?interpret><@count/>" => "123";
    /// The same for `[template, name]`. Errors in the template give that name.
    Builtin "interpret" => interpret_named(Sequence) -> Any [Evaluates],
        example "<@['Hello', 'greeting']?interpret/>" => "Hello";
}

pub fn eval<'a>(env: &Env<'a>, expression: Text<'a>) -> Result<Value<'a>> {
    let code = env.parse("eval", &expression, Grammar::Expression)?;
    env.run(&mut env.scratch(), code, 0)?;
    Ok(env.take_result())
}

pub fn exec<'a>(env: &Env<'a>, out: &mut Out, template: Text<'a>) -> Result<()> {
    if !has_markup(&template) {
        return out.str(&template);
    }
    let code = env.parse("exec", &template, Grammar::Template)?;
    env.run(out, code, 0)
}

/// Whether `?exec` gives this very text, and may hold it as a string.
#[inline]
pub(crate) fn is_own_result(env: &Env<'_>, text: &str) -> bool {
    text.len() <= env.limits().string_size && !has_markup(text)
}

/// Whether the text may hold an interpolation, a tag or a comment. Most table cells do not.
fn has_markup(text: &str) -> bool {
    struct Sign;

    impl ByteSet for Sign {
        const PATTERNS: &'static [Pattern] = &[
            Pattern::byte(b'{'),
            Pattern::byte(b'#'),
            Pattern::byte(b'@'),
        ];
    }

    let (bytes, mut searched) = (text.as_bytes(), 0);
    loop {
        searched += 1 + scan::find::<Sign>(&bytes[searched..]);
        match bytes.get(..searched) {
            None => return false,
            Some(
                [.., b'$' | b'#', b'{'] | [.., b'<', b'#' | b'@'] | [.., b'<', b'/', b'#' | b'@'],
            ) => return true,
            Some(_) => {}
        }
    }
}

pub fn interpret<'a>(env: &Env<'a>, template: Text<'a>) -> Result<Value<'a>> {
    Ok(Callable::Template(env.parse("interpret", &template, Grammar::Template)?).into())
}

pub fn interpret_named<'a>(env: &Env<'a>, parts: Seq<'a>) -> Result<Value<'a>> {
    let name = parts
        .get(1)
        .given()
        .map_or(Ok(Text::new("interpret")), Value::into_text)?;
    Ok(Callable::Template(env.parse(&name, &parts.get(0).into_text()?, Grammar::Template)?).into())
}
