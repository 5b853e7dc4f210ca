//! An order of elimination that keeps sparse factors sparse.
//!
//! This is approximate minimum degree (Amestoy, Davis and Duff, 1996) on the pattern of `A + Aᵀ`, without
//! supervariables. Eliminating a node joins its neighbours in a clique, which is stored as a list of members
//! under the number of that node, so the work stays in proportion to the size of the factors.

use super::pattern::Lists;
use super::{Pattern, TooLarge};

const NONE: u32 = u32::MAX;

/// The columns in the order to eliminate them, unless a triangular factor would pass `limit` entries.
pub(super) fn minimum_degree(pattern: &Pattern, limit: usize) -> Result<Vec<u32>, TooLarge> {
    let n = pattern.rows();
    let links = Lists::collect(n, &|put| {
        for j in 0..n {
            for (_, i) in pattern.column(j).filter(|&(_, i)| i != j) {
                put(i, j);
                put(j, i);
            }
        }
    })?;
    let mut graph = Graph::new(links);
    let mut queue = Queue::new(n);
    // A node coupled to most others would be rescanned at every step, and comes last anyway.
    let mut hubs = Vec::new();
    for (i, node) in graph.nodes.iter_mut().enumerate().rev() {
        if node.links > 10 * n.isqrt() {
            node.kind = Kind::Gone;
            hubs.push(i as u32);
        } else {
            queue.insert(i, node.links);
        }
    }
    let mut order = Vec::with_capacity(n);
    while let Some(pivot) = queue.pop() {
        order.push(pivot as u32);
        graph.eliminate(pivot);
        let clique = graph.nodes[pivot].members.clone();
        // The members of the new clique will be joined in pairs, whatever the order.
        if clique.end + clique.len().saturating_mul(clique.len()) / 2 > limit {
            return Err(TooLarge);
        }
        for place in clique {
            let member = graph.members[place] as usize;
            queue.remove(member);
            queue.insert(member, graph.relink(member, pivot).min(n - order.len()));
        }
    }
    order.extend(hubs);
    Ok(order)
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Variable,
    Clique,
    /// Covered by a later clique, or left out of the graph.
    Gone,
}

struct Node {
    kind: Kind,
    /// How much of a variable's list is in use. It names variables and cliques, and never grows.
    links: usize,
    /// The members of a clique, in [`Graph::members`]. All are variables.
    members: std::ops::Range<usize>,
    /// The latest pivot that reached this node.
    seen: u32,
    /// The members of a clique that are not in the clique of that pivot.
    outside: usize,
}

struct Graph {
    nodes: Vec<Node>,
    links: Lists,
    members: Vec<u32>,
}

impl Graph {
    fn new(links: Lists) -> Self {
        let node = |i| Node {
            kind: Kind::Variable,
            links: links.range(i).len(),
            members: 0..0,
            seen: NONE,
            outside: 0,
        };
        let nodes = (0..links.starts.len() - 1).map(node).collect();
        Self { nodes, members: Vec::with_capacity(links.items.len()), links }
    }

    /// Turns `pivot` into the clique of all that it reaches, and measures the cliques that overlap it.
    fn eliminate(&mut self, pivot: usize) {
        let Self { nodes, links, members } = self;
        let start = members.len();
        nodes[pivot].kind = Kind::Clique;
        let join = |nodes: &mut [Node], members: &mut Vec<u32>, i: u32| {
            let node = &mut nodes[i as usize];
            if node.kind == Kind::Variable && node.seen != pivot as u32 {
                node.seen = pivot as u32;
                members.push(i);
            }
        };
        for &link in &links.get(pivot)[..nodes[pivot].links] {
            join(nodes, members, link);
            if nodes[link as usize].kind == Kind::Clique {
                nodes[link as usize].kind = Kind::Gone;
                for place in nodes[link as usize].members.clone() {
                    let member = members[place];
                    join(nodes, members, member);
                }
            }
        }
        nodes[pivot].members = start..members.len();
        for &member in &members[start..] {
            for &link in &links.get(member as usize)[..nodes[member as usize].links] {
                let node = &mut nodes[link as usize];
                if node.kind == Kind::Clique && link as usize != pivot {
                    if node.seen != pivot as u32 {
                        (node.seen, node.outside) = (pivot as u32, node.members.len());
                    }
                    node.outside -= 1;
                }
            }
        }
    }

    /// Replaces the links of `member` that the clique of `pivot` covers by one to it, and bounds its degree.
    fn relink(&mut self, member: usize, pivot: usize) -> usize {
        let start = self.links.range(member).start;
        let list = &mut self.links.items[start..][..self.nodes[member].links];
        let (mut kept, mut degree) = (0, self.nodes[pivot].members.len() - 1);
        for place in 0..list.len() {
            let node = &mut self.nodes[list[place] as usize];
            match node.kind {
                Kind::Variable if node.seen != pivot as u32 => degree += 1,
                Kind::Clique if list[place] as usize == pivot => continue,
                Kind::Clique if node.outside > 0 => degree += node.outside,
                Kind::Clique => {
                    node.kind = Kind::Gone;
                    continue;
                }
                _ => continue,
            }
            list[kept] = list[place];
            kept += 1;
        }
        // There is room: the link through which the pivot reached this member has just been dropped.
        list[kept] = pivot as u32;
        self.nodes[member].links = kept + 1;
        degree
    }
}

/// Nodes by degree: one circular list for each, whose head is the node `n + degree`.
struct Queue {
    n: usize,
    next: Vec<u32>,
    previous: Vec<u32>,
    /// No list below this one has a node.
    lowest: usize,
}

impl Queue {
    fn new(n: usize) -> Self {
        let loops: Vec<u32> = (0..=2 * n as u32).collect();
        Self { n, next: loops.clone(), previous: loops, lowest: n }
    }

    fn insert(&mut self, node: usize, degree: usize) {
        let head = self.n + degree;
        let first = self.next[head];
        (self.previous[node], self.next[node]) = (head as u32, first);
        (self.next[head], self.previous[first as usize]) = (node as u32, node as u32);
        self.lowest = self.lowest.min(head);
    }

    fn remove(&mut self, node: usize) {
        let (previous, next) = (self.previous[node], self.next[node]);
        (self.next[previous as usize], self.previous[next as usize]) = (next, previous);
    }

    fn pop(&mut self) -> Option<usize> {
        self.lowest = (self.lowest..self.next.len()).find(|&head| self.next[head] as usize != head)?;
        let node = self.next[self.lowest] as usize;
        self.remove(node);
        Some(node)
    }
}
