//! The post-dominator tree: a node's parent is the first node that every path from it to the exit passes.

/// The pre-order numbers of a node's subtree. Its own is `start`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Subtree {
    pub start: u32,
    pub end: u32,
}

impl Subtree {
    #[inline(always)]
    pub fn contains(self, number: u32) -> bool {
        number.wrapping_sub(self.start) < self.end - self.start
    }
}

pub struct PostDominators {
    pub parent: Vec<usize>,
    pub subtree: Vec<Subtree>,
    /// Every node, each after its parent.
    pub order: Vec<usize>,
}

/// A depth-first search from `root`, over the nodes not yet seen.
fn post_order(edges: &[Vec<usize>], root: usize, seen: &mut [bool]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut path = vec![(root, 0)];
    seen[root] = true;
    while let Some((node, next)) = path.pop() {
        match edges[node].get(next) {
            Some(&other) => {
                path.push((node, next + 1));
                if !std::mem::replace(&mut seen[other], true) {
                    path.push((other, 0));
                }
            }
            None => order.push(node),
        }
    }
    order
}

impl PostDominators {
    /// The exit is the node after the last. Each endless loop gets an edge to it, from its last node.
    pub fn new(successors: &[Vec<usize>]) -> PostDominators {
        let exit = successors.len();
        let mut successors = successors.to_vec();
        let mut predecessors = vec![Vec::new(); exit + 1];
        for (node, next) in successors.iter().enumerate() {
            next.iter().for_each(|&next| predecessors[next].push(node));
        }
        let mut reaches_exit = vec![false; exit + 1];
        post_order(&predecessors, exit, &mut reaches_exit);
        for node in (0..exit).rev() {
            if !reaches_exit[node] {
                successors[node].push(exit);
                predecessors[exit].push(node);
                post_order(&predecessors, node, &mut reaches_exit);
            }
        }
        let mut order = post_order(&predecessors, exit, &mut vec![false; exit + 1]);
        order.reverse();
        let parent = parents(&successors, &order);
        PostDominators { subtree: subtrees(&parent, &order), parent, order }
    }
}

/// Cooper, Harvey and Kennedy's iteration.
fn parents(successors: &[Vec<usize>], order: &[usize]) -> Vec<usize> {
    const UNKNOWN: usize = usize::MAX;
    let exit = successors.len();
    let mut rank = vec![0; exit + 1];
    order.iter().enumerate().for_each(|(position, &node)| rank[node] = position);
    let mut parent = vec![UNKNOWN; exit + 1];
    parent[exit] = exit;
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &node in &order[1..] {
            let meet = |mut one: usize, mut other: usize| {
                while one != other && one != exit && other != exit {
                    if rank[one] > rank[other] { one = parent[one] } else { other = parent[other] }
                }
                one.max(other)
            };
            let known = successors[node].iter().copied().filter(|&next| parent[next] != UNKNOWN);
            let found = known.reduce(meet).unwrap_or(exit);
            has_changed |= std::mem::replace(&mut parent[node], found) != found;
        }
    }
    parent
}

fn subtrees(parent: &[usize], order: &[usize]) -> Vec<Subtree> {
    let mut size = vec![1; parent.len()];
    order[1..].iter().rev().for_each(|&node| size[parent[node]] += size[node]);
    let mut subtree = vec![Subtree { start: 0, end: parent.len() as u32 }; parent.len()];
    let mut next_free = vec![1; parent.len()];
    for &node in &order[1..] {
        let start = next_free[parent[node]];
        next_free[parent[node]] += size[node];
        subtree[node] = Subtree { start, end: start + size[node] };
        next_free[node] = start + 1;
    }
    subtree
}
