//! Where a generated function puts its results.

use crate::number::Coefficient;

/// Receives the entries of a vector or a sparse matrix, in an order that is fixed while no branch changes.
pub trait Sink<T> {
    /// Takes coefficient `k` of an entry.
    fn put(&mut self, row: usize, column: usize, value: T);

    /// Takes an entry of a Jacobian that depends on neither time nor state. Called at order zero only.
    #[inline(always)]
    fn put_constant(&mut self, row: usize, column: usize, value: T) {
        self.put(row, column, value);
    }
}

impl<T> Sink<T> for &mut [T] {
    #[inline(always)]
    fn put(&mut self, row: usize, _: usize, value: T) {
        self[row] = value;
    }
}

impl<T, F: FnMut(usize, usize, T)> Sink<T> for F {
    #[inline(always)]
    fn put(&mut self, row: usize, column: usize, value: T) {
        self(row, column, value);
    }
}

/// Adds entries to a matrix stored column by column, which the caller has cleared.
#[derive(Debug)]
pub struct Dense<'a, T> {
    /// The matrix.
    pub entries: &'a mut [T],
    /// The length of a column.
    pub rows: usize,
}

impl<T: Coefficient> Sink<T> for Dense<'_, T> {
    #[inline(always)]
    fn put(&mut self, row: usize, column: usize, value: T) {
        let entry = &mut self.entries[column * self.rows + row];
        *entry = entry.add(&value);
    }
}
