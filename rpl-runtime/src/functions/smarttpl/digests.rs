//! The modifiers that hash a value.

#[cfg(feature = "crypto")]
pub use bodies::*;

declare! {
    /// The MD5 digest of the text, or of a list's or map's values, in lower-case hex.
    Modifier "md5" => md5(Guarded) -> Written feature "crypto",
        example "{'abc'|md5|substr:0:8}" => "90015098";
    /// The same with SHA-1.
    Modifier "sha1" => sha1(Guarded) -> Written feature "crypto",
        example "{'abc'|sha1|substr:0:8}" => "a9993e36";
    /// The same with SHA-256.
    Modifier "sha256" => sha256(Guarded) -> Written feature "crypto",
        example "{'abc'|sha256|substr:0:8}" => "ba7816bf";
    /// The same with SHA-512.
    Modifier "sha512" => sha512(Guarded) -> Written feature "crypto",
        example "{'abc'|sha512|substr:0:8}" => "ddaf35a1";
}

#[cfg(feature = "crypto")]
mod bodies {
    use sha2::Digest;

    use crate::functions::smarttpl::{Members, Scalar};
    use crate::output::Out;
    use crate::text::literal;
    use crate::{Env, Result, Value};

    fn digest<'a, D: Digest>(env: &Env<'a>, out: &mut Out, value: Value<'a>) -> Result<()> {
        let mut digest = D::new();
        let members = Members::of(env, value.clone())?;
        let values = (0..members.len()).map(|position| members.value(env, position));
        // A collection has no text and a scalar no members, so one of the two adds nothing.
        for part in values.chain([value]) {
            let text = Scalar::from(part).into_text(env)?;
            env.steps(1)?;
            env.steps_for_text(text.len())?;
            digest.update(text.as_bytes());
        }
        out.outlined(|out| literal::lower_hex(out, &digest.finalize()))
    }

    macro_rules! digests {
        ($($name:ident: $algorithm:ty),*) => {$(
            #[inline]
            pub fn $name<'a>(env: &Env<'a>, out: &mut Out, value: Value<'a>) -> Result<()> {
                digest::<$algorithm>(env, out, value)
            }
        )*};
    }

    digests!(md5: ::md5::Md5, sha1: ::sha1::Sha1, sha256: sha2::Sha256, sha512: sha2::Sha512);
}
