//! Counts the clicks on a campaign's links, redirects them and serves a form.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::extract::State;
use axum::http::{Method, StatusCode, Uri};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;
use rpl::links::{Destination, LinkError, Visit, resolve};
use rpl::{Context, Record, Template, include_template};

#[derive(Record)]
struct Recipient<'a> {
    id: u32,
    name: &'a str,
    sport: &'a str,
}

#[derive(Record)]
struct Preferences<'a> {
    customer: &'a str,
    name: &'a str,
    is_unsubscribed: bool,
}

include_template!(Message: Recipient = "message.htm", escape = html, track_links);
include_template!(PreferencesForm: Preferences = "preferences.htm", escape = html);

struct Server {
    context: Context,
    clicks: Mutex<BTreeMap<String, u64>>,
    unsubscribed: Mutex<BTreeSet<String>>,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let secret = std::env::var("RPL_SECRET").map_err(|_| "set RPL_SECRET to a long random text")?;
    let address = std::env::args().nth(1).unwrap_or("127.0.0.1:3000".into());
    let listener = tokio::net::TcpListener::bind(address).await?;
    let base = format!("http://{}", listener.local_addr()?);
    // The launch and the server share these, usually through one context file.
    let context = Context::default()
        .with_secret(secret)?
        .with_link_base(&base)?
        .with_link("Offers", "https://example.com/offers?sport=${sport}")?
        .with_link("Preferences", "${form('preferences', 'name')}")?
        .with_recipient_id("id");
    let server = Server {
        context,
        clicks: Mutex::default(),
        unsubscribed: Mutex::default(),
    };
    let routes = Router::new()
        .route("/", get(message))
        .route("/clicks", get(clicks))
        .route("/{kind}/{*token}", get(follow).post(follow));
    println!("{base}");
    Ok(axum::serve(listener, routes.with_state(Arc::new(server))).await?)
}

async fn message(State(server): State<Arc<Server>>) -> Response {
    let recipient = Recipient {
        id: 1042,
        name: "Ann <3",
        sport: "track & field",
    };
    page(Message.render(&recipient, &server.context))
}

async fn clicks(State(server): State<Arc<Server>>) -> String {
    let clicks = server.clicks.lock().unwrap();
    clicks
        .iter()
        .map(|(link, count)| format!("{link}: {count}\n"))
        .collect()
}

async fn follow(State(server): State<Arc<Server>>, method: Method, uri: Uri) -> Response {
    let visit = match resolve(&server.context, uri.path()) {
        Ok(visit) => visit,
        Err(LinkError::Invalid) => return StatusCode::NOT_FOUND.into_response(),
        Err(error) => return failure(&error),
    };
    match &visit.destination {
        Destination::Redirect { link, url, .. } => {
            if let Some(link) = link.as_ref().filter(|_| method == Method::GET) {
                *server
                    .clicks
                    .lock()
                    .unwrap()
                    .entry(link.clone())
                    .or_default() += 1;
            }
            Redirect::to(url).into_response()
        }
        Destination::Form { name, .. } if name == "preferences" => {
            preferences(&server, &method, &visit)
        }
        _ => StatusCode::NOT_FOUND.into_response(),
    }
}

fn preferences(server: &Server, method: &Method, visit: &Visit) -> Response {
    let Some(customer) = &visit.recipient else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let mut unsubscribed = server.unsubscribed.lock().unwrap();
    // Mail scanners follow links, so only a POST changes anything.
    if method == Method::POST {
        unsubscribed.insert(customer.clone());
    }
    let form = Preferences {
        customer,
        name: visit.parameter("name").unwrap_or_default(),
        is_unsubscribed: unsubscribed.contains(customer),
    };
    page(PreferencesForm.render(&form, &server.context))
}

fn page(html: Result<String, rpl::Error>) -> Response {
    html.map_or_else(|error| failure(&error), |html| Html(html).into_response())
}

fn failure(error: &dyn std::error::Error) -> Response {
    eprintln!("{error}");
    StatusCode::INTERNAL_SERVER_ERROR.into_response()
}
