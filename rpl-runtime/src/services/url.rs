//! Reading, joining and escaping URLs.

/// Appends `text`, with `%XX` for the bytes that `keeps` refuses.
fn push_escaped(url: &mut String, text: &str, keeps: impl Fn(u8) -> bool) {
    for byte in text.bytes() {
        if byte.is_ascii() && keeps(byte) {
            url.push(byte.into());
        } else {
            let digit = |value: u8| char::from(b"0123456789ABCDEF"[usize::from(value)]);
            url.extend(['%', digit(byte >> 4), digit(byte & 15)]);
        }
    }
}

/// Appends text that must not become part of the URL's structure.
#[cfg(feature = "crypto")]
pub(crate) fn push_component(url: &mut String, text: &str) {
    push_escaped(url, text, |byte| {
        byte.is_ascii_alphanumeric() || b"-._~".contains(&byte)
    });
}

/// Appends a part of a URL, escaping only what could end a header or an attribute.
pub(crate) fn push_url(url: &mut String, text: &str) {
    push_escaped(url, text, |byte| {
        byte.is_ascii_graphic() && !b"\"'<>\\`".contains(&byte)
    });
}

/// The same for a whole URL.
pub(crate) fn escaped(text: &str) -> String {
    let mut url = String::with_capacity(text.len());
    push_url(&mut url, text.trim());
    url
}

/// The text that a name or a value in a query stands for.
#[cfg(feature = "crypto")]
pub(crate) fn unescaped(component: &str) -> String {
    let (mut bytes, mut rest) = (Vec::new(), component.as_bytes());
    while let Some(&byte) = rest.split_off_first() {
        let digit = |at: usize| char::from(*rest.get(at)?).to_digit(16);
        bytes.push(match (byte, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => {
                rest = &rest[2..];
                (high << 4 | low) as u8
            }
            (b'+', ..) => b' ',
            _ => byte,
        });
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The scheme without its colon. A host with a port has none.
pub(crate) fn scheme(url: &str) -> Option<&str> {
    let (scheme, rest) = url.split_once(':')?;
    let is_name = scheme.starts_with(|c: char| c.is_ascii_alphabetic())
        && scheme
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    let is_host = scheme.contains('.') && rest.starts_with(|c: char| c.is_ascii_digit());
    (is_name && !is_host).then_some(scheme)
}

/// Splits an absolute URL before its path.
pub(crate) fn split_origin(url: &str) -> (&str, &str) {
    let host = url.find("://").map_or(0, |at| at + 3);
    url.split_at(
        url[host..]
            .find(['/', '?', '#'])
            .map_or(url.len(), |end| host + end),
    )
}

/// The URL without its query and fragment.
pub(crate) fn without_query(url: &str) -> &str {
    url.split(['?', '#']).next().unwrap_or(url)
}

/// What `reference` means in the document at the absolute URL `base`, as in RFC 3986.
pub(crate) fn join(base: &str, reference: &str) -> String {
    if scheme(reference).is_some() {
        return reference.to_owned();
    }
    if reference.starts_with("//") {
        return format!("{}:{reference}", scheme(base).unwrap_or("https"));
    }
    let (origin, base_path) = split_origin(without_query(base));
    let (path, query) = reference.split_at(without_query(reference).len());
    let whole = match path.bytes().next() {
        None => base_path.to_owned(),
        Some(b'/') => path.to_owned(),
        Some(_) => format!(
            "{}/{path}",
            base_path.rsplit_once('/').map_or("", |(folder, _)| folder)
        ),
    };
    let mut steps = Vec::new();
    for step in whole.split('/').skip(1) {
        match step {
            "." => {}
            ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    if whole.ends_with("/.") || whole.ends_with("/..") {
        steps.push("");
    }
    format!("{origin}/{}{query}", steps.join("/"))
}

/// The public address of `text`, if that is a path in the content library.
pub(crate) fn content_url(base: &str, text: &str) -> Option<String> {
    let mut url = text
        .starts_with("/contentlibrary/")
        .then(|| base.to_owned())?;
    push_url(&mut url, text);
    Some(url)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_are_joined_to_their_base() {
        for (reference, expected) in [
            ("x.htm", "http://h:1/a/b/x.htm"),
            ("../x?q=/../y", "http://h:1/a/x?q=/../y"),
            ("../../../x", "http://h:1/x"),
            ("..", "http://h:1/a/"),
            ("/x", "http://h:1/x"),
            ("?q", "http://h:1/a/b/c?q"),
            ("//other/x", "http://other/x"),
            ("https://other", "https://other"),
        ] {
            assert_eq!(join("http://h:1/a/b/c?d/e", reference), expected);
        }
        assert_eq!(join("http://h", "x"), "http://h/x");
    }
}
