//! The macro that declares built-ins and methods.

/// Declares a topic's functions, for the checker, the generator, the evaluator and the reference
/// pages to read.
///
/// ```text
/// declare! {
///     /// One line of documentation.
///     Builtin "left_pad" => left_pad(Printable, Int, Optional<Str>) -> Written [Trait, ...] feature "xml",
///         example "${'7'?left_pad(3, '0')}" => "007";
/// }
/// ```
///
/// - The first word is a [`Form`](super::Form). A built-in's first parameter is the value before
///   the `?`.
/// - `left_pad` is a public function of the same module. It takes `&Env`, then `&mut Out` if its
///   result is `Written`, then its parameters as the Rust types that [`kinds`](super::kinds) gives
///   for them. It returns a `Result`.
/// - The list of [`Trait`](super::Trait)s, the feature and the example are optional. With a
///   feature, the function exists only when that is on; the declaration always does.
/// - The tests render each example, with an empty record.
/// - Declarations of one name are overloads, told apart by the number of arguments and the type
///   of the first. An untyped NULL takes the first that fits.
macro_rules! declare {
    ($(
        $(#[doc = $summary:literal])+
        $form:ident $name:literal => $function:ident($($parameter:ty),*) -> $result:ident
        $([$($trait:ident),*])? $(feature $feature:literal)?
        $(, example $template:expr => $output:expr)?;
    )*) => {
        /// The declarations, each named as its function, so that generated code links only those
        /// it uses.
        #[allow(non_upper_case_globals)]
        pub mod declared {
            use $crate::functions::kinds::*;
            use $crate::functions::{Form, Function};

            $(
                $(#[doc = $summary])+
                pub static $function: Function = Function {
                    form: Form::$form,
                    name: $name,
                    parameters: &[$(<$parameter as Argument>::PARAMETER),*],
                    result: <$result as Outcome>::KIND,
                    traits: &[$($($crate::functions::Trait::$trait),*)?],
                    feature: declare!(@option $($feature)?),
                    summary: concat!($($summary),+),
                    example: declare!(@option $(($template, $output))?),
                    module: module_path!(),
                    identifier: stringify!($function),
                    shortcut: $crate::functions::Shortcut::new(
                        &[$(<$parameter as Argument>::PARAMETER),*],
                        &[$($($crate::functions::Trait::$trait),*)?],
                    ),
                    body: declare!(@gate $($feature)?; declare!(@body $function($($parameter),*) -> $result)),
                };
            )*

            pub(crate) static ALL: &[&Function] = &[$(&$function),*];
        }
    };
    (@option) => { None };
    (@option $value:expr) => { Some($value) };
    (@gate; $body:expr) => { $body };
    (@gate $feature:literal; $body:expr) => {{
        #[cfg(feature = $feature)]
        let body = $body;
        #[cfg(not(feature = $feature))]
        let body = $crate::functions::Body::Returns(|_, _| Err($crate::functions::feature_is_off($feature)));
        body
    }};
    (@body $function:ident($($parameter:ty),*) -> Written) => {
        $crate::functions::Body::Writes(|env, out, arguments| {
            let _rest = &mut arguments.iter_mut();
            super::$function(env, out, $(<$parameter as Argument>::take(env, _rest)?),*)
        })
    };
    (@body $function:ident($($parameter:ty),*) -> $result:ident) => {
        $crate::functions::Body::Returns(|env, arguments| {
            let _rest = &mut arguments.iter_mut();
            super::$function(env, $(<$parameter as Argument>::take(env, _rest)?),*).map(<$result as Returned>::into_value)
        })
    };
}
