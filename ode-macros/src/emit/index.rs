//! Printing integers, and the check that solvers run on them.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use crate::index::{Index, IndexForm, IndexOp, LoopId, Table};
use crate::program::{Item, Program, Variable};

/// Prints integers as `i64` expressions.
pub struct Integers {
    /// The names of the open sizes.
    pub sizes: Vec<Ident>,
}

pub fn loop_variable(id: LoopId) -> Ident {
    format_ident!("__i{id}")
}

fn table_name(table: &Table) -> Ident {
    format_ident!("__TABLE{}", table.number)
}

pub fn table(table: &Table) -> TokenStream {
    let (name, entries) = (table_name(table), &table.entries);
    quote!(const #name: &[i64] = &[#(#entries),*];)
}

impl Integers {
    /// Overflow wraps here, and division by zero gives zero. The check refuses a model that would use either.
    pub fn value(&self, index: &Index) -> TokenStream {
        self.print(index, false)
    }

    pub fn place(&self, index: &Index) -> TokenStream {
        match index.known() {
            Some(known) => Literal::usize_unsuffixed(known as usize).into_token_stream(),
            None => {
                let value = self.value(index);
                quote!(#value as usize)
            }
        }
    }

    /// A length, as a constant expression. The check refuses a negative one.
    pub fn length(&self, index: &Index) -> TokenStream {
        let value = self.value(index);
        if index.known().is_some() { self.place(index) } else { quote!(__rt::index::length(#value)) }
    }

    /// Runs `action` only if `when` holds.
    pub fn only_if(&self, when: &Index, action: TokenStream) -> TokenStream {
        let condition = self.value(when);
        if *when == Index::TRUE { action } else { quote!(if #condition != 0 { #action }) }
    }

    /// If `checked`, the expression leaves its function with an error where the integer is undefined.
    fn print(&self, index: &Index, checked: bool) -> TokenStream {
        let form = match index {
            Index::Known(known) => {
                let literal = Literal::i64_suffixed(*known);
                return if *known < 0 { quote!((#literal)) } else { quote!(#literal) };
            }
            Index::Variable(id) => return loop_variable(*id).into_token_stream(),
            Index::Size(position) => {
                let name = &self.sizes[*position];
                return quote!((#name as i64));
            }
            Index::Compound(compound) => &compound.form,
        };
        let print = |operand| self.print(operand, checked);
        match form {
            IndexForm::If(condition, yes, no) => {
                let (condition, yes, no) = (print(condition), print(yes), print(no));
                quote!((if #condition != 0 { #yes } else { #no }))
            }
            IndexForm::Lookup(table, at) => {
                let (table, at) = (table_name(table), print(at));
                quote!(__rt::index::lookup(#table, #at))
            }
            IndexForm::Binary(op, a, b) => {
                let (a, b) = (print(a), print(b));
                let (method, unchecked) = match op {
                    IndexOp::Less => return quote!(((#a < #b) as i64)),
                    IndexOp::Equal => return quote!(((#a == #b) as i64)),
                    IndexOp::Add => (quote!(checked_add), quote!(i64::wrapping_add(#a, #b))),
                    IndexOp::Sub => (quote!(checked_sub), quote!(i64::wrapping_sub(#a, #b))),
                    IndexOp::Mul => (quote!(checked_mul), quote!(i64::wrapping_mul(#a, #b))),
                    IndexOp::Div => (quote!(checked_div_euclid), quote!(__rt::index::quotient(#a, #b))),
                    IndexOp::Rem => (quote!(checked_rem_euclid), quote!(__rt::index::remainder(#a, #b))),
                };
                if checked { quote!(__rt::index::defined(i64::#method(#a, #b))?) } else { unchecked }
            }
        }
    }

    /// The body of `Model::check`.
    pub fn check(&self, program: &Program) -> TokenStream {
        if !program.needs_check {
            return quote!(::core::result::Result::Ok(()));
        }
        let axes =
            program.states.iter().chain(&program.parameters).flat_map(|variable| variable.shape.clone());
        let totals = [&program.states, &program.parameters].map(|all| Variable::total(all));
        let sizes = (0..self.sizes.len()).map(Index::Size).chain(axes).chain(totals);
        let sizes = sizes.filter(|size| size.known().is_none()).map(|size| self.print(&size, true));
        let items = self.check_items(program, &program.functions.field);
        quote! {
            let mut __tally = __rt::index::Tally::new(&[#(#sizes),*], <Self as __rt::Model>::DIMENSION)?;
            #items
            __tally.finish(<Self as __rt::Model>::DESCRIPTION)
        }
    }

    fn check_items(&self, program: &Program, items: &[Item]) -> TokenStream {
        let print = |item: &Item| match item {
            Item::Require(requirement) => {
                let index = self.print(&requirement.index, true);
                let action = match &requirement.array {
                    Some((name, length)) => {
                        let length = self.value(length);
                        quote!(__rt::index::within(#name, #index, #length)?;)
                    }
                    None => quote!(let _ = #index;),
                };
                self.only_if(&requirement.when, action)
            }
            Item::Put(put) => {
                let row = self.place(&put.row);
                self.only_if(&put.when, quote!(__tally.count(#row);))
            }
            Item::Loop(id, body) => {
                let (variable, turns) = (loop_variable(*id), self.print(&program.graph.turns[*id], true));
                let body = self.check_items(program, body);
                quote!(for #variable in 0..#turns { #body })
            }
        };
        items.iter().map(print).collect()
    }
}
