//! Lowering sizes, constants, states and parameters.

use std::collections::HashSet;

use super::value::{Array, Store};
use super::{Lowered, Lowering, Value};
use crate::graph::{Node, Space};
use crate::index::Index;
use crate::limits;
use crate::program::{Program, Variable};
use crate::syntax::{Declaration, Expr, Form, Model, derivative, text};

impl Lowering<'_> {
    pub(super) fn declarations(&mut self) -> Lowered<()> {
        let model = self.model;
        for (position, size) in model.sizes.iter().enumerate() {
            let default =
                self.length(&size.value)?.and_then(|length| length.evaluate(&[], &self.program.sizes));
            self.program.sizes.push(default.unwrap_or(1));
            self.declare(
                text(&size.name),
                default.map_or(Value::Faulty, |_| Value::Integer(Index::Size(position))),
            );
        }
        for constant in &model.constants {
            let mut value = self.expression(&constant.value)?;
            if matches!(value, Value::Real(node) if self.program.graph.varies(node)) {
                value = self.fault(constant.value.at, "a `const` cannot depend on time; use `let`");
            }
            self.declare(text(&constant.name), value);
        }
        let mut faulty = Vec::new();
        for parameter in &model.parameters {
            let variable = self.variable_of(parameter, 0, Space::Parameter, &mut faulty)?;
            let default = match &parameter.default {
                Some((source, _)) if !faulty.contains(&variable.name()) => {
                    self.default(source, &variable.shape)?
                }
                _ => Vec::new(),
            };
            self.program.parameters.push(variable);
            self.program.defaults.push(default);
        }
        for (state, order) in states(model) {
            let variable = self.variable_of(state, order, Space::State, &mut faulty)?;
            self.program.states.push(variable);
        }
        self.fixed = Some([&self.program.states, &self.program.parameters].map(|all| {
            let fixed = all.iter().take_while(|one| one.shape.iter().all(|axis| axis.known().is_some()));
            Variable::total(&all[..fixed.count()]).known().unwrap_or(0)
        }));
        let arrays =
            |variables: &[Variable], space| variables.iter().map(|one| array(one, space)).collect::<Vec<_>>();
        for array in
            [arrays(&self.program.parameters, Space::Parameter), arrays(&self.program.states, Space::State)]
                .concat()
        {
            let name = array.name.clone();
            let sound = !faulty.contains(&name);
            if sound && array.store == Store::Numbers(Space::State) {
                self.states.insert(name.clone(), array.clone());
            }
            let value = if sound { self.read(array) } else { Value::Faulty };
            self.declare(name, value);
        }
        self.frame = self.declared;
        for state in &model.states {
            for order in 1..model.order(state) {
                let [lower, higher] = [order - 1, order]
                    .map(|order| self.states.get(&derivative(&text(&state.name), order)).cloned());
                if let (Some(lower), Some(higher)) = (lower, higher) {
                    let (at, velocity) = ((&state.name).into(), self.read(higher));
                    self.define(lower, at, &velocity, at)?;
                }
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: String, value: Value) {
        self.program.targets_unknown |= self.find(&name).is_some();
        self.bind(name, value, false);
        self.declared = self.scope.len();
    }

    fn length(&mut self, source: &Expr) -> Lowered<Option<Index>> {
        let Some(length) = self.index(source)? else { return Ok(None) };
        if length
            .evaluate(&[], &self.program.sizes)
            .is_none_or(|value| !(0..=limits::DIMENSION).contains(&value))
        {
            self.fault(source.at, bad_size());
            return Ok(None);
        }
        Ok(Some(length))
    }

    /// The next variable of `space`. If its shape is a mistake, its name goes into `faulty`.
    fn variable_of(
        &mut self,
        source: &Declaration,
        order: usize,
        space: Space,
        faulty: &mut Vec<String>,
    ) -> Lowered<Variable> {
        let shape: Vec<_> = source.shape.iter().map(|axis| self.length(axis)).collect::<Lowered<_>>()?;
        let offset = Variable::total(if space == Space::State {
            &self.program.states
        } else {
            &self.program.parameters
        });
        let offset = self.bounded(offset, (&source.name).into())?;
        let mut shape = shape.into_iter().collect::<Option<Vec<_>>>();
        let end =
            shape.as_ref().map(|shape| offset.add(&Index::product(shape)).evaluate(&[], &self.program.sizes));
        if end.is_some_and(|end| end.is_none_or(|end| end > limits::DIMENSION)) {
            self.fault(
                &source.name,
                format!("a model has at most {} states or parameters", limits::DIMENSION),
            );
            shape = None;
        }
        if shape.is_none() {
            faulty.push(derivative(&text(&source.name), order));
            self.program.targets_unknown = true;
        }
        let shape = shape.unwrap_or_else(|| vec![Index::ONE; source.shape.len()]);
        Ok(Variable { ident: source.name.clone(), order, docs: source.docs.clone(), shape, offset })
    }

    /// The default of each element of a parameter, or one for all.
    fn default(&mut self, mut source: &Expr, mut shape: &[Index]) -> Lowered<Vec<Node>> {
        // `[1; N]` is 1 for all, however large or open N is.
        let mut uniform = source;
        let mut axes = shape;
        while let (Form::Repeat(element, length), [axis, rest @ ..]) = (&uniform.form, axes)
            && self.index(length)?.as_ref() == Some(axis)
        {
            (uniform, axes) = (element, rest);
        }
        if axes.is_empty() {
            (source, shape) = (uniform, axes);
        }
        let value = self.expression(source)?;
        let Some((found, nodes)) = self.numbers(&value, source.at)? else { return Ok(Vec::new()) };
        self.store(nodes.len(), source.at)?;
        if nodes.iter().any(|node| self.program.graph.varies(*node)) {
            self.fault(source.at, "a default cannot depend on time; use `let`");
        } else if !found.is_empty()
            && !found.iter().map(|length| Index::Known(*length)).eq(shape.iter().cloned())
        {
            let brackets: String = found.iter().map(|length| format!("[{length}]")).collect();
            self.fault(
                source.at,
                format!("this default has the shape `{brackets}`; declare the parameter with that, or give one number"),
            );
        }
        Ok(nodes)
    }
}

pub(super) fn bad_size() -> String {
    format!("a size must lie between 0 and {}", limits::DIMENSION)
}

/// Gives a faulty model the variables that lowering did not get to, with axes of length one.
pub fn complete(model: &Model, program: &mut Program) {
    let stand_in = |source: &Declaration, order| Variable {
        ident: source.name.clone(),
        order,
        docs: source.docs.clone(),
        shape: vec![Index::ONE; source.shape.len()],
        offset: Index::ZERO,
    };
    let parameters = model.parameters.iter().skip(program.parameters.len());
    program.parameters.extend(parameters.map(|parameter| stand_in(parameter, 0)));
    let states = states(model).skip(program.states.len());
    program.states.extend(states.map(|(state, order)| stand_in(state, order)));
    program.sizes.resize(model.sizes.len(), 1);
    let mut known: HashSet<_> = program.outputs.iter().map(|output| text(&output.ident)).collect();
    for (name, array) in model.outputs.iter().filter(|(name, _)| known.insert(text(name))) {
        let shape = vec![Index::ONE; usize::from(*array)];
        program.outputs.push(Variable {
            ident: name.clone(),
            order: 0,
            docs: Vec::new(),
            shape,
            offset: Index::ZERO,
        });
    }
}

/// The declared states, then the velocities of those of higher order, and so on.
fn states(model: &Model) -> impl Iterator<Item = (&Declaration, usize)> {
    let highest = model.states.iter().map(|state| model.order(state)).max().unwrap_or(0);
    (0..highest).flat_map(move |order| {
        model.states.iter().filter(move |state| order < model.order(state)).map(move |state| (state, order))
    })
}

fn array(variable: &Variable, space: Space) -> Array {
    Array {
        name: variable.name(),
        store: Store::Numbers(space),
        offset: variable.offset.clone(),
        shape: variable.shape.clone(),
    }
}
