//! The syntax tree.
//!
//! What is settled by the text alone is gone by now: comments, white-space stripping, the trim
//! directives, `<#noparse>`, `<#flush>`, and `<#escape>`, whose expression is wrapped around each
//! interpolation that it covers.

use rpl_runtime::env::Special;
use rpl_runtime::functions::Overloads;
use rpl_runtime::number::Number;
use rpl_runtime::services::tables::{Comparison, Directive};
use rpl_runtime::settings::Setting;

use crate::source::Span;

/// One file, or one evaluated text.
#[derive(Clone, Debug, Default)]
pub struct Template {
    /// Its statements.
    pub body: Block,
    /// Its macros and functions, in order. All are defined when the file starts to run.
    pub routines: Vec<Routine>,
    /// `ns_prefixes`: each prefix with its URI.
    pub prefixes: Vec<(String, String)>,
}

/// Statements in order. No two `Text`s are neighbours, and none is empty.
pub type Block = Vec<Stmt>;

/// A name, and where it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The name.
    pub text: String,
    /// Where it is written.
    pub span: Span,
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

/// A `<#macro>` or `<#function>`.
#[derive(Clone, Debug)]
pub struct Routine {
    /// Its name.
    pub name: Name,
    /// Whether it is a function.
    pub is_function: bool,
    /// Its parameters, without `rest`.
    pub parameters: Vec<Name>,
    /// The defaults of the last so many parameters.
    pub defaults: Vec<Expr>,
    /// A final `name...`.
    pub rest: Option<Name>,
    /// Its statements.
    pub body: Block,
}

impl Routine {
    /// How many parameters have no default.
    pub fn required(&self) -> usize {
        self.parameters.len().saturating_sub(self.defaults.len())
    }

    /// What `Arguments::bind` needs to know.
    pub fn signature(&self) -> rpl_runtime::env::Signature<'_, Name> {
        rpl_runtime::env::Signature {
            name: &self.name.text,
            parameters: &self.parameters,
            required: self.required(),
            has_rest: self.rest.is_some(),
        }
    }
}

/// A piece of text, an interpolation or a directive.
#[derive(Clone, Debug)]
pub struct Stmt {
    /// What it is.
    pub kind: StmtKind,
    /// The text, the interpolation, or the directive's start tag.
    pub span: Span,
}

/// The kinds of statement.
#[derive(Clone, Debug)]
pub enum StmtKind {
    /// Text that is copied out.
    Text(String),
    /// `${...}` or `#{...}`.
    Print(Expr),
    /// An expression that is evaluated for its effect: `<#skip>` and `<#fail>`.
    Perform(Expr),
    /// `<#if>`.
    If {
        /// The `<#if>` and each `<#elseif>`.
        branches: Vec<Branch>,
        /// The `<#else>`, or nothing.
        otherwise: Block,
    },
    /// `<#switch>`.
    Switch {
        /// What is compared.
        subject: Expr,
        /// The cases, in order. One without a `<#break>` runs on into the next.
        cases: Vec<Case>,
    },
    /// `<#list>`, and with [`ExprKind::Rows`] `<#data>` and `<#content>`.
    List {
        /// What is listed.
        items: Expr,
        /// The loop variable.
        name: Name,
        /// What runs for each item.
        body: Block,
    },
    /// SmartTpl's `{foreach}`.
    Each(Box<Each>),
    /// SmartTpl's `{assign}`, which sets a global variable. A missing value is stored too.
    Bind {
        /// The variable.
        name: Name,
        /// Its new value.
        value: Expr,
    },
    /// `<#break>`, which stands inside a `List` or `Switch` of the same routine.
    Break,
    /// One `name = value` of `<#assign>`, `<#global>` or `<#local>`.
    Assign {
        /// The variable.
        target: Target,
        /// Its new value.
        value: Expr,
    },
    /// The form of those three that assigns its content's output.
    Capture {
        /// The variable.
        target: Target,
        /// The content.
        body: Block,
    },
    /// Where the routine with this index in [`Template::routines`] is written. It is defined again.
    Define(usize),
    /// `<@...>`.
    Call(Box<Call>),
    /// `<#nested>`, in a macro.
    Nested(Vec<Expr>),
    /// `<#return>`: with a value in a function, without one in a macro.
    Return(Option<Expr>),
    /// `<#attempt>`.
    Attempt {
        /// What is tried.
        body: Block,
        /// The `<#recover>` part.
        recover: Block,
    },
    /// `<#compress>`.
    Compress(Block),
    /// `<#join>`.
    Join {
        /// What replaces each line break.
        separator: Option<Expr>,
        /// The content.
        body: Block,
    },
    /// `<#setting>`.
    Setting {
        /// Which.
        setting: &'static Setting,
        /// Its new value.
        value: Expr,
    },
    /// `<#include>`.
    Include(Box<Include>),
    /// `<#import>`.
    Import {
        /// The file.
        path: Expr,
        /// The variable for its namespace.
        name: Name,
    },
    /// `<#visit>`.
    Visit {
        /// The node.
        node: Expr,
        /// Where to look for handlers.
        using: Option<Expr>,
    },
    /// `<#recurse>`.
    Recurse {
        /// The node, unless it is `.node`.
        node: Option<Expr>,
        /// Where to look for handlers.
        using: Option<Expr>,
    },
    /// `<#fallback>`.
    Fallback,
}

/// A loop over the members of a sequence or a hash. Any other value has none.
///
/// Its variables are set as [`StmtKind::Bind`] sets them, and so outlive it. No jump leaves it.
#[derive(Clone, Debug)]
pub struct Each {
    /// What is gone through.
    pub items: Expr,
    /// The variable for each key or index.
    pub key: Option<Name>,
    /// The variable for each value.
    pub value: Name,
    /// What runs for each member.
    pub body: Block,
    /// What runs if there is none.
    pub otherwise: Block,
}

/// A condition and what it guards.
#[derive(Clone, Debug)]
pub struct Branch {
    /// The condition.
    pub condition: Expr,
    /// What it guards.
    pub body: Block,
    /// The tag.
    pub span: Span,
}

/// A `<#case>` or the `<#default>`.
#[derive(Clone, Debug)]
pub struct Case {
    /// The value to match; `None` for the default.
    pub value: Option<Expr>,
    /// The statements up to the next case.
    pub body: Block,
    /// The tag.
    pub span: Span,
}

/// The variable that an assignment sets.
#[derive(Clone, Debug)]
pub struct Target {
    /// Its name.
    pub name: Name,
    /// Where it lives.
    pub scope: Scope,
}

/// Where an assigned variable lives.
#[derive(Clone, Debug)]
pub enum Scope {
    /// `<#assign>`.
    Current,
    /// `<#assign ... in namespace>`.
    In(Box<Expr>),
    /// `<#global>`.
    Global,
    /// `<#local>`, in a routine.
    Local,
}

/// `<@callee arguments; loop_variables>body</@>`.
#[derive(Clone, Debug)]
pub struct Call {
    /// The macro.
    pub callee: Expr,
    /// The arguments. Either all have names, each a different one, or none has.
    pub arguments: Vec<(Option<Name>, Expr)>,
    /// The names for the values of `<#nested>`.
    pub loop_variables: Vec<Name>,
    /// The nested content.
    pub body: Block,
}

/// `<#include path options>`.
#[derive(Clone, Debug)]
pub struct Include {
    /// The file.
    pub path: Expr,
    /// The `parse` option.
    pub parse: Option<Expr>,
    /// The `encoding` option.
    pub encoding: Option<Expr>,
    /// The `cleanup` option.
    pub cleanup: Option<Expr>,
    /// The `cleanupmode` option.
    pub cleanup_mode: Option<Expr>,
}

/// An expression.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// All of it. What an `<#escape>` added has the span of the expression that it wraps.
    pub span: Span,
}

/// The kinds of expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A string literal, with its escapes resolved.
    Text(String),
    /// A number literal.
    Number(Number),
    /// `true` or `false`.
    Bool(bool),
    /// A string literal with interpolations. Each part is printed, in order.
    Interpolated(Vec<Expr>),
    /// `[a, b]`.
    Sequence(Vec<Expr>),
    /// `{key: value}`.
    Hash(Vec<(Expr, Expr)>),
    /// `first..last` or `first..`.
    Range(Box<Expr>, Option<Box<Expr>>),
    /// A top-level name.
    Name(String),
    /// `.now` and its kin.
    Special(Special),
    /// `target.name`.
    Field(Box<Expr>, Name),
    /// `target[key]`.
    Index(Box<Expr>, Box<Expr>),
    /// SmartTpl's `$name`: a global variable, or else the record's field, or else missing.
    LooseName(String),
    /// SmartTpl's `target.key` or `target[key]`, which is missing wherever there is no such member.
    LooseIndex(Box<Expr>, Box<Expr>),
    /// `callee(arguments)`. Methods are called this way too, since a variable can hide one.
    Call(Box<Expr>, Vec<Expr>),
    /// A built-in or an intrinsic.
    Apply(Apply),
    /// `value!default` or `value!`.
    Default(Box<Expr>, Option<Box<Expr>>),
    /// `value??`.
    Exists(Box<Expr>),
    /// `(inner)`, which matters before `!`, `??` and the built-ins that guard.
    Parenthesised(Box<Expr>),
    /// `-x`, `+x` or `!x`.
    Unary(Unary, Box<Expr>),
    /// An operator between two operands.
    Binary(Binary, Box<Expr>, Box<Expr>),
    /// The rows of a `<#data>` or `<#content>`.
    Rows(Box<Query>),
    /// What could not be parsed. An error has been reported for it.
    Invalid,
}

/// `arguments[0]?name(arguments[1..])`, or an intrinsic with its arguments.
#[derive(Clone, Debug)]
pub struct Apply {
    /// The declarations of the name.
    pub overloads: Overloads,
    /// Where the name is written. For what an `<#escape>` added, that is in its tag.
    pub name_span: Span,
    /// The arguments.
    pub arguments: Vec<Expr>,
}

/// The head of a `<#data>` or `<#content>`.
#[derive(Clone, Debug)]
pub struct Query {
    /// Which of the two.
    pub directive: Directive,
    /// The data source's alias.
    pub source: Name,
    /// The `limit` option.
    pub limit: Option<Expr>,
    /// The `singlekey` option.
    pub single_key: Option<Expr>,
    /// The conditions of `<#filter>`.
    pub filters: Vec<(Name, Comparison, Expr)>,
    /// The columns of `<#fields>`, each once.
    pub fields: Vec<Name>,
}

/// A prefix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// `-`.
    Minus,
    /// `+`.
    Plus,
    /// `!`.
    Not,
}

/// An operator between two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// `+`.
    Add,
    /// `-`.
    Subtract,
    /// `*`.
    Multiply,
    /// `/`.
    Divide,
    /// `%`.
    Remainder,
    /// `==` or `=`.
    Equal,
    /// `!=`.
    NotEqual,
    /// `<` or `lt`.
    Less,
    /// `<=` or `lte`.
    LessOrEqual,
    /// `>` or `gt`.
    Greater,
    /// `>=` or `gte`.
    GreaterOrEqual,
    /// `&&`.
    And,
    /// `||`.
    Or,
}
