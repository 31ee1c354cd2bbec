//! The input is a clicked URL, the inside of a token, and a URL of the link table.

#![no_main]

use std::sync::LazyLock;

use aes_gcm_siv::aead::{Aead, Payload};
use aes_gcm_siv::{Aes256GcmSiv, KeyInit};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, Mac};
use rpl_eval::DynamicTemplate;
use rpl_fuzz::{CONTEXT, RECORD, SECRET};
use rpl_runtime::Template;
use rpl_runtime::services::links::{Destination, LinkError, resolve};

/// As docs/links.md describes it. No search would get past the cipher's tag by itself.
fn seal(inside: &[u8]) -> String {
    static CIPHER: LazyLock<Aes256GcmSiv> = LazyLock::new(|| {
        let mac = Hmac::<sha2::Sha256>::new_from_slice(SECRET.as_bytes()).unwrap();
        Aes256GcmSiv::new(&mac.chain_update("rpl 1 links").finalize().into_bytes())
    });
    let payload = Payload {
        msg: inside,
        aad: b"1",
    };
    let sealed = CIPHER.encrypt(&[0; 12].into(), payload).unwrap();
    format!("1{}", URL_SAFE_NO_PAD.encode(sealed))
}

static CLICK: LazyLock<DynamicTemplate> = LazyLock::new(|| {
    let form = format!("/f/{}", seal(&[2, 0, 0, 0, 0, 0]));
    resolve(&CONTEXT, &form).expect("`seal` writes tokens");
    rpl_fuzz::probe("${clickthrough('fuzzed')}")
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    assert_eq!(resolve(&CONTEXT, &text), Err(LinkError::Invalid));

    let token = seal(input);
    for url in ["/c/", "/f/", "?_ei_=&_ri_="].map(|start| format!("{start}{token}")) {
        drop(resolve(&CONTEXT, &url).map_err(|error| error.to_string()));
    }

    if let Ok(context) = CONTEXT.clone().with_link("fuzzed", &text)
        && let Ok(url) = CLICK.render(&*RECORD, &context)
    {
        match resolve(&context, &url).map(|visit| visit.destination) {
            Ok(Destination::Redirect { url, .. }) => {
                assert!(url.bytes().all(|byte| byte.is_ascii_graphic()), "{url:?}");
            }
            Err(LinkError::MissingParameter(_) | LinkError::UnsafeParameter(_)) => {}
            other => panic!("a link that was written cannot be followed: {other:?}"),
        }
    }
});
