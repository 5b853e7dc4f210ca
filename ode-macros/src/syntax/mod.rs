//! The model as the user wrote it.

mod cursor;
mod expression;
mod item;
mod literal;
mod statement;

use std::collections::{HashMap, HashSet};

use dashu_ratio::RBig;
use proc_macro2::{Ident, Span, TokenStream};
use syn::ext::IdentExt;

pub use item::parse;

use crate::diagnostics::Extent;

pub struct Model {
    pub attributes: Vec<syn::Attribute>,
    pub visibility: TokenStream,
    pub name: Ident,
    /// The name of the type whose sizes are open, if there is one.
    pub open_name: Option<Ident>,
    pub sizes: Vec<Constant>,
    pub constants: Vec<Constant>,
    pub states: Vec<Declaration>,
    pub parameters: Vec<Declaration>,
    pub functions: Vec<Function>,
    pub body: Block,
    /// The text between the braces.
    pub source: String,
    /// The highest derivative of each name that an equation defines.
    pub orders: HashMap<String, usize>,
    /// Whether some statement could not be read.
    pub damaged: bool,
    /// The names in such statements. They may have been declared, used or given an equation there.
    pub unread: HashSet<String>,
}

impl Model {
    /// How many derivatives of `state`, the zeroth included, are states.
    pub fn order(&self, state: &Declaration) -> usize {
        self.orders.get(&text(&state.name)).copied().unwrap_or(1)
    }
}

pub struct Constant {
    pub name: Ident,
    pub value: Expr,
}

pub struct Declaration {
    pub docs: Vec<String>,
    pub name: Ident,
    pub shape: Vec<Expr>,
    /// The default of a parameter, and its text.
    pub default: Option<(Expr, String)>,
}

pub struct Function {
    pub name: Ident,
    /// Each argument, and whether its type is an integer.
    pub arguments: Vec<(Pattern, bool)>,
    pub body: Expr,
}

#[derive(Default)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub value: Option<Box<Expr>>,
    /// The variables that it assigns to, at any depth.
    pub assigned: Vec<String>,
}

pub enum Statement {
    Let(Pattern, Expr),
    Assign(Place, Option<Operator>, Expr),
    /// The place is the state whose derivative is defined.
    Equation(Place, Expr),
    For(Loop),
    Effect(Expr),
    Output {
        docs: Vec<String>,
        name: Ident,
        value: Expr,
    },
    Event(Event),
}

pub struct Loop {
    /// Tells loops apart.
    pub id: usize,
    pub variable: Pattern,
    pub range: Expr,
    pub body: Block,
}

pub struct Event {
    pub name: Ident,
    pub condition: (Expr, Comparison, Expr),
    pub reset: Block,
    pub stops: bool,
}

#[derive(Clone)]
pub enum Pattern {
    Bind { name: Ident, mutable: bool },
    List(Vec<Pattern>, Extent),
}

/// A variable, or a derivative of one: `d(x)` has order 1.
#[derive(Clone)]
pub struct Name {
    pub ident: Ident,
    pub order: usize,
}

impl Name {
    pub fn text(&self) -> String {
        derivative(&text(&self.ident), self.order)
    }
}

/// A name without its `r#`.
pub fn text(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// `d(d(name))` for order 2.
pub fn derivative(name: &str, order: usize) -> String {
    format!("{}{name}{}", "d(".repeat(order), ")".repeat(order))
}

pub struct Place {
    pub name: Name,
    pub indices: Vec<Expr>,
    pub at: Extent,
}

pub struct Expr {
    pub form: Form,
    pub at: Extent,
}

pub enum Form {
    /// A literal, and whether it was written as an integer.
    Number(RBig, bool),
    Boolean(bool),
    Name(Name),
    Index(Box<Expr>, Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Operators of one precedence. Flat, so that a long sum is no deep tree.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Compare(Box<Expr>, Comparison, Box<Expr>),
    /// A function, or a method with its receiver first.
    Call(Ident, Vec<Expr>),
    /// An array or a tuple.
    List(Vec<Expr>),
    Repeat(Box<Expr>, Box<Expr>),
    Range {
        start: Box<Expr>,
        end: Box<Expr>,
        inclusive: bool,
    },
    /// `as usize`, or a value given an integer type: worked out in integer arithmetic.
    Integer(Box<Expr>),
    /// `as f64`: worked out exactly.
    Exact(Box<Expr>),
    If(Box<Expr>, Block, Block),
    Block(Block),
    /// Stands only inside a sum, which the parser rewrites as a loop.
    Closure(Pattern, Box<Expr>),
    /// Something that already has its error.
    Faulty,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
}

/// The accumulator of a sum. The innermost sum's shadows the others.
fn accumulator(span: Span) -> Ident {
    Ident::new("__ode_sum", span)
}
