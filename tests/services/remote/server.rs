//! A web server on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use rpl::Context;

pub struct Server {
    pub host: String,
    /// The head of each request, in lower case.
    requests: Arc<Mutex<Vec<String>>>,
}

/// What the server does with a request.
pub enum Action {
    Send(Vec<u8>),
    SendAndClose(Vec<u8>),
}

impl Server {
    /// `answer` gives what follows `HTTP/1.1 `. For an empty one the server keeps silent.
    pub fn start(answer: impl Fn(&str) -> String + Send + Sync + 'static) -> Self {
        Self::over(|stream| stream, move |head, _| closing(&answer(head)))
    }

    /// `answer` also gets the number of earlier requests on the same connection.
    pub fn over<S: Read + Write + Send + 'static>(
        wrap: impl Fn(TcpStream) -> S + Send + 'static,
        answer: impl Fn(&str, usize) -> Action + Send + Sync + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self {
            host: listener.local_addr().unwrap().to_string(),
            requests: Arc::default(),
        };
        let requests = server.requests.clone();
        let converse = Arc::new(move |mut stream: BufReader<S>| {
            for earlier in 0.. {
                let lines = stream.by_ref().lines().map_while(Result::ok);
                let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()))
                    .join("\n")
                    .to_lowercase();
                if head.is_empty() {
                    return;
                }
                requests.lock().unwrap().push(head.clone());
                let action = answer(&head, earlier);
                let (Action::Send(bytes) | Action::SendAndClose(bytes)) = &action;
                _ = stream.get_mut().write_all(bytes);
                if let Action::SendAndClose(_) = action {
                    return;
                }
            }
        });
        std::thread::spawn(move || {
            for stream in listener.incoming() {
                let (stream, converse) = (wrap(stream.unwrap()), converse.clone());
                std::thread::spawn(move || converse(BufReader::new(stream)));
            }
        });
        server
    }

    pub fn context(&self) -> Context {
        Context::default().with_allowed_hosts([&self.host]).unwrap()
    }

    pub fn load(&self, path: &str) -> String {
        format!("${{load('http://{}{path}')}}", self.host)
    }

    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

/// The action for an answer as [`Server::start`] takes it.
pub fn closing(answer: &str) -> Action {
    let Some((status, rest)) = answer.split_once('\n') else {
        return Action::Send(Vec::new());
    };
    let rest = rest.replace('\n', "\r\n");
    Action::SendAndClose(format!("HTTP/1.1 {status}\r\nConnection: close\r\n{rest}").into())
}

/// A success that leaves the connection open. Each line of `headers` has its line break.
pub fn lasting(headers: &str, body: &[u8]) -> Action {
    let head = format!(
        "HTTP/1.1 200 OK\r\n{headers}Content-Length: {}\r\n\r\n",
        body.len()
    );
    Action::Send([head.as_bytes(), body].concat())
}
