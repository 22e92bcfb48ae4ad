//! Pictures of one open ended tree.

mod svg;
mod text;

use std::fmt::Display;

use oet_core::TreeNode;

/// A snapshot of a tree, with its collector nodes and its lookup path marked. The default is the
/// empty tree, a free variable.
///
/// ```
/// use oet_core::{Store, TreeStore};
/// use oet_paper::Drawing;
///
/// let mut store = TreeStore::default();
/// let x = store.create(1);
/// store.insert(x, 2)?;
///
/// let text = Drawing::new(store.root(x)?).text();
/// assert_eq!(text, "   ┏━━━[1]─┐\n┌─2*─┐     _\n_    _\n");
/// # Ok::<(), oet_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    /// In order of insertion, so the root is the first and the current value the last.
    nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
struct Node {
    label: String,
    children: [Option<usize>; 2],
    is_collector: bool,
    is_on_path: bool,
}

/// A node or a free variable, and how far below the root it hangs.
#[derive(Clone, Copy)]
struct Item {
    node: Option<usize>,
    level: usize,
}

impl Drawing {
    /// Draws `root` and all below it.
    pub fn new<T: Display>(root: TreeNode<'_, T>) -> Self {
        let position = |node: TreeNode<'_, T>| node.index() - root.index();
        let snapshot = |node: TreeNode<'_, T>| Node {
            // A control character would break a line of text, and XML forbids most of them.
            label: node.value().to_string().replace(char::is_control, "\u{fffd}"),
            children: [node.left(), node.right()].map(|child| child.map(position)),
            is_collector: node.is_collector(),
            is_on_path: false,
        };
        let mut nodes: Vec<_> = root.descendants().map(snapshot).collect();
        for node in root.lookup_path() {
            nodes[position(node)].is_on_path = true;
        }
        Self { nodes }
    }

    fn root(&self) -> Option<usize> {
        (!self.nodes.is_empty()).then_some(0)
    }

    fn is_current(&self, node: usize) -> bool {
        node + 1 == self.nodes.len()
    }

    fn is_on_path(&self, node: Option<usize>) -> bool {
        node.is_some_and(|node| self.nodes[node].is_on_path)
    }

    /// Everything from left to right. Giving each its own column keeps all edges apart.
    fn in_order(&self) -> Vec<Item> {
        let mut items = Vec::new();
        self.visit(Item { node: self.root(), level: 0 }, &mut items);
        items
    }

    fn visit(&self, item: Item, items: &mut Vec<Item>) {
        let Some(node) = item.node else { return items.push(item) };
        let [left, right] =
            self.nodes[node].children.map(|node| Item { node, level: item.level + 1 });
        self.visit(left, items);
        items.push(item);
        self.visit(right, items);
    }
}
