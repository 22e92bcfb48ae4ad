use oet_core::{StartDepth, Store, TreeStore};
use oet_paper::Drawing;

fn drawing<T: std::fmt::Display>(start_depth: u32, values: impl IntoIterator<Item = T>) -> Drawing {
    let mut store = TreeStore::with_start_depth(StartDepth::new(start_depth).unwrap());
    let mut values = values.into_iter();
    let x = store.create(values.next().unwrap());
    values.for_each(|value| store.insert(x, value).unwrap());
    Drawing::new(store.root(x).unwrap())
}

fn svg_labels(drawing: &Drawing) -> Vec<String> {
    let svg = drawing.svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let nodes = document.descendants().find(|group| group.attribute("id") == Some("nodes"));
    let labels = nodes.unwrap().children().filter(|child| child.has_tag_name("text"));
    labels.map(|label| label.text().unwrap().to_owned()).collect()
}

#[test]
fn six_values_make_the_papers_second_figure() {
    let expected = "  ┌───[1]━━━━━━━━━━━━━━━━━┓
┌─2─┐           ┏━━━━━━━━[3]─┐
_   _       ┌───4━━━━┓       _
          ┌─5─┐   ┌─6*─┐
          _   _   _    _
";
    assert_eq!(drawing(1, 1..=6).text(), expected);
}

#[test]
fn a_wide_tree_lies_on_its_side() {
    let expected = "\
[1] ─── 2
 ┃
[3] ─── 4 ─┬─ 5
 ┃         └─ 6
 ┃
[7] ─── 8 ─┬─ 9 ─┬─ 10
 ┃         │     └─ 11
 ┃         └─ 12 ─┬─ 13
 ┃                └─ 14
 ┃
[15] ━━━ 16 ━━━ 17 ━┱─ 18 ─┬─ 19
                    ┃      └─ 20
                    ┗━ 21*
";
    assert_eq!(drawing(1, 1..=21).text(), expected);
}

#[test]
fn every_value_appears_once_in_every_format() {
    for (start_depth, count) in [1, 2, 5, 32].into_iter().flat_map(|d| (1..70).map(move |n| (d, n)))
    {
        let drawing = drawing(start_depth, 1..=count);
        let text = drawing.text();
        let words = text.split(|c: char| !c.is_ascii_digit());
        let mut numbers: Vec<u32> = words.filter_map(|word| word.parse().ok()).collect();
        numbers.sort_unstable();
        assert!(numbers.into_iter().eq(1..=count), "{text}");
        assert!(svg_labels(&drawing).into_iter().eq((1..=count).map(|n| n.to_string())));
    }
}

#[test]
fn colour_adds_nothing_but_escape_codes() {
    for drawing in [6, 40].map(|count| drawing(1, 1..=count)) {
        let coloured = format!("m{}", drawing.coloured_text());
        assert!(coloured.contains('\x1b'));
        let plain: String =
            coloured.split('\x1b').map(|part| part.split_once('m').unwrap().1).collect();
        assert_eq!(plain, drawing.text());
    }
}

#[test]
fn values_stay_text() {
    let drawing = drawing(1, ["<b>&amp;", "]]>", "a\nb"]);
    assert_eq!(svg_labels(&drawing), ["<b>&amp;", "]]>", "a\u{fffd}b"]);
}

#[test]
fn the_empty_tree_is_a_free_variable() {
    assert_eq!(Drawing::default().text(), "_\n");
    assert!(svg_labels(&Drawing::default()).is_empty());
}
