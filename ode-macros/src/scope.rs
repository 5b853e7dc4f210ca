//! A stack of names, in which a later one shadows an earlier one.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};

pub struct Scope<T> {
    entries: Vec<(String, T)>,
    /// Where each name stands, so that a look-up takes no longer in a long model.
    places: HashMap<String, Vec<usize>>,
}

impl<T> Scope<T> {
    pub fn new() -> Self {
        Self { entries: Vec::new(), places: HashMap::new() }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn push(&mut self, name: String, meaning: T) {
        self.places.entry(name.clone()).or_default().push(self.entries.len());
        self.entries.push((name, meaning));
    }

    pub fn truncate(&mut self, len: usize) {
        for (name, _) in self.entries.drain(len..) {
            self.places.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// The places of `name`, outermost first.
    pub fn places(&self, name: &str) -> &[usize] {
        self.places.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.places(name).last().map(|place| &self[*place])
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|(name, _)| name.as_str())
    }
}

impl<T> Index<usize> for Scope<T> {
    type Output = T;

    fn index(&self, place: usize) -> &T {
        &self.entries[place].1
    }
}

impl<T> IndexMut<usize> for Scope<T> {
    fn index_mut(&mut self, place: usize) -> &mut T {
        &mut self.entries[place].1
    }
}
