//! `fd-cli tree`

use crate::support::{assert_contains, cli};

#[test]
fn prints_the_terms_of_the_paper() {
    assert_eq!(cli("tree 0 --term").stdout(), "_\n");
    assert_eq!(cli("tree 2 --term").stdout(), "tree(tree(_,2,_),1,_)\n");
    assert_eq!(
        cli("tree 10 --term").stdout(),
        "tree(tree(_,2,_),1,tree(tree(tree(_,5,_),4,tree(_,6,_)),3,\
         tree(tree(tree(tree(_,10,_),9,_),8,_),7,_)))\n"
    );
}

#[test]
fn draws_the_first_figure_with_a_legend() {
    let expected = "   ┏━━━[1]─┐
┌─2*─┐     _
_    _

[ ] collector  ━ lookup path  * current value  _ free variable
A lookup visits 2 nodes: 1 → 2
";
    assert_eq!(cli("tree 2").stdout(), expected);
    assert_contains(&cli("tree 2").env("CLICOLOR_FORCE", "1").stdout(), "\x1b[");
}

#[test]
fn lookups_visit_as_many_nodes_as_in_table_1() {
    for (values, depth) in [(10, 6), (100, 12), (1_000, 18), (10_000, 26)] {
        assert_contains(&cli(&format!("tree {values}")).stdout(), &format!("visits {depth} nodes"));
    }
}

#[test]
fn starts_at_another_depth() {
    let term = cli("tree 5 --start-depth 2 --term").stdout();
    assert_eq!(term, "tree(tree(tree(_,3,_),2,tree(_,4,_)),1,tree(_,5,_))\n");
}

#[test]
fn writes_svg_to_a_file_or_standard_output() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("tree.svg");
    assert_eq!(cli("tree 6 --svg").arg(&path).stdout(), "");
    let svg = cli("tree 6 --svg -").stdout();
    assert_contains(&svg, ">6</text>");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), svg);

    let failure = cli("tree 6 --svg").arg(directory.path().join("no/tree.svg")).run().exits(1);
    assert_contains(&failure.stderr, "cannot write");
}

#[test]
fn refuses_absurd_sizes() {
    for size in ["1000000000", "-1", "many"] {
        assert_contains(&cli("tree").arg(size).refusal(), "from 0 to 1000000");
    }
    for depth in ["0", "200", "-1"] {
        assert_contains(&cli("tree 6 --start-depth").arg(depth).refusal(), "from 1 to 32");
    }
    assert_contains(&cli("tree 5000 --svg -").refusal(), "at most 1,023 values");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut running = cli("tree 100000").spawn();
    drop(running.child().stdout.take());
    assert_eq!(running.wait().exits(0).stderr, "");
}
