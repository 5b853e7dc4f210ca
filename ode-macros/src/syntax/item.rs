//! Parsing a model's header and declarations.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use syn::parse::Parser as _;

use super::cursor::{Cursor, Mistake, Parsed, check_size, mistake};
use super::statement::{end, is_integer};
use super::{Constant, Declaration, Expr, Form, Function, Model, Pattern};
use crate::diagnostics::Diagnostics;

/// The state of reading one model.
pub(super) struct Parser<'e> {
    pub errors: &'e mut Diagnostics,
    pub depth: usize,
    pub loops: usize,
    /// Inside an event's block, where `d(x) = ..` sets a velocity.
    pub in_reset: bool,
    /// The targets of all assignments so far.
    pub assigned: Vec<String>,
    pub orders: HashMap<String, usize>,
    pub damaged: bool,
    pub unread: HashSet<String>,
}

/// Reads the models of one invocation.
pub fn parse(input: TokenStream, errors: &mut Diagnostics) -> Vec<Model> {
    let mut models = Vec::new();
    let mut read_all = || {
        let size = check_size(&input);
        let mut input = Cursor::new(input.clone(), Span::call_site());
        loop {
            let parser = Parser {
                errors,
                depth: 0,
                loops: 0,
                in_reset: false,
                assigned: Vec::new(),
                orders: HashMap::new(),
                damaged: false,
                unread: HashSet::new(),
            };
            models.push(parser.model(&mut input, size.is_ok())?);
            if input.is_empty() {
                return size;
            }
        }
    };
    if let Err(Mistake(at, message)) = read_all() {
        errors.report(at, message);
    }
    models
}

impl Parser<'_> {
    /// Reads one model, or only its header unless `whole`.
    fn model(mut self, input: &mut Cursor, whole: bool) -> Parsed<Model> {
        let attributes = attributes(input)?;
        let start = input.position;
        if input.eat_word("pub") {
            input.group(Delimiter::Parenthesis);
        }
        let visibility = input.since(start);
        input.eat_word("struct");
        let name = input.name("the name of a model, as in `ode! { pub Decay { state y; d(y) = -y; } }`")?;
        let (open_name, sizes) = self.open_sizes(input, &name)?;
        let Some(mut braces) = input.group(Delimiter::Brace) else {
            return mistake(input.span(), "expected `{`: a model is written `Name { state y; d(y) = -y; }`");
        };
        if !whole {
            (braces, self.damaged) = (Group::new(Delimiter::Brace, TokenStream::new()), true);
        }
        let (mut constants, mut states, mut parameters, mut functions) = (vec![], vec![], vec![], vec![]);
        let body = self.statements(&braces, |parser, input, docs| {
            if input.eat_word("const") {
                match parser.binding(input)? {
                    (Pattern::Bind { name, .. }, value) => constants.push(Constant { name, value }),
                    (Pattern::List(_, at), _) => return mistake(at, "expected a name"),
                }
            } else if input.eat_keyword("state") {
                parser.declarations(input, docs, false, &mut states)?;
            } else if input.eat_keyword("param") {
                parser.declarations(input, docs, true, &mut parameters)?;
            } else if input.eat_word("fn") {
                functions.push(parser.function(input)?);
            } else {
                return Ok(false);
            }
            Ok(true)
        });
        let source = braces.span().source_text().filter(|text| !text.contains('$'));
        Ok(Model {
            attributes,
            visibility,
            name,
            open_name,
            sizes,
            constants,
            states,
            parameters,
            functions,
            body,
            source: source.unwrap_or_else(|| braces.to_string()),
            orders: self.orders,
            damaged: self.damaged,
            unread: self.unread,
        })
    }

    /// `= Name<const N: usize = 50>`.
    fn open_sizes(&mut self, input: &mut Cursor, plain: &Ident) -> Parsed<(Option<Ident>, Vec<Constant>)> {
        let advice = format!("; an open size is written `{plain} = {plain}Of<const N: usize = 50>`");
        if input.sees("<") {
            return mistake(input.span(), format!("a model with an open size needs a second name{advice}"));
        }
        if !input.eat("=") {
            return Ok((None, Vec::new()));
        }
        let (name, mut sizes) = (input.name(&format!("a name{advice}"))?, Vec::new());
        input.expect("<", &advice)?;
        while !input.eat(">") {
            input.eat_word("const");
            let name = input.name(&format!("a size{advice}"))?;
            if input.eat(":") && !input.eat_word("usize") {
                return mistake(input.span(), format!("expected `usize`{advice}"));
            }
            input.expect("=", &advice)?;
            sizes.push(Constant { name, value: self.sum(input)? });
            input.eat(",");
        }
        Ok((Some(name), sizes))
    }

    fn declarations(
        &mut self,
        input: &mut Cursor,
        shared_docs: &[String],
        parameter: bool,
        into: &mut Vec<Declaration>,
    ) -> Parsed<()> {
        loop {
            let own_docs = docs(&attributes(input)?)?;
            let docs = if own_docs.is_empty() { shared_docs.to_vec() } else { own_docs };
            let name = input.name("a name")?;
            let mut declaration = Declaration { docs, name, shape: Vec::new(), default: None };
            while let Some(group) = input.group(Delimiter::Bracket) {
                declaration.shape.push(self.index(&group)?);
            }
            if input.eat(":") {
                input.eat_word("f64");
            }
            if input.eat("=") {
                let start = input.position;
                let value = self.expression(input)?;
                if parameter {
                    declaration.default = Some((value, input.since(start).to_string()));
                } else {
                    self.errors.report(value.at, "a state has no default: pass its initial value to `solve`");
                }
            } else if parameter {
                let name = &declaration.name;
                self.errors.report(name, format!("a parameter needs a default: write `{name} = 1`"));
            }
            into.push(declaration);
            if !input.eat(",") || input.sees(";") {
                return end(input);
            }
        }
    }

    fn function(&mut self, input: &mut Cursor) -> Parsed<Function> {
        let name = input.name("the name of the function")?;
        let Some(group) = input.group(Delimiter::Parenthesis) else {
            return mistake(input.span(), "expected `(`");
        };
        let (mut inner, mut arguments) = (Cursor::inside(&group), Vec::new());
        while !inner.is_empty() {
            arguments.push(self.typed_pattern(&mut inner)?);
            if !inner.is_empty() {
                inner.expect(",", "")?;
            }
        }
        let integer = input.eat("->") && is_integer(input)?;
        let at = input.span().into();
        let body = Expr { at, form: Form::Block(self.braces(input)?) };
        Ok(Function {
            name,
            arguments,
            body: if integer { Expr { at, form: Form::Integer(body.into()) } } else { body },
        })
    }
}

pub(super) fn attributes(input: &mut Cursor) -> Parsed<Vec<syn::Attribute>> {
    let start = input.position;
    while input.eat("#") {
        input.group(Delimiter::Bracket);
    }
    let parsed = syn::Attribute::parse_outer.parse2(input.since(start));
    parsed.or_else(|_| {
        mistake(input.previous(), "expected an attribute, such as `#[allow(unused)]` or a `///` comment")
    })
}

/// The text of the doc comments on something inside a model. Lint attributes have no effect there.
pub(super) fn docs(attributes: &[syn::Attribute]) -> Parsed<Vec<String>> {
    let mut lines = Vec::new();
    for attribute in attributes {
        if ["cfg", "cfg_attr"].iter().any(|name| attribute.path().is_ident(name)) {
            return mistake(
                attribute.bracket_token.span.join(),
                "`cfg` applies only to a whole model: put it before the name",
            );
        }
        if let syn::Meta::NameValue(syn::MetaNameValue { value: syn::Expr::Lit(value), .. }) = &attribute.meta
            && let syn::Lit::Str(text) = &value.lit
        {
            lines.push(text.value().trim().to_owned());
        }
    }
    Ok(lines)
}
