use oet_paper::{Effort, Experiment};
use serde_json::{Value, json};

fn run(experiment: Experiment) -> Value {
    serde_json::to_value(experiment.run(Effort::Quick)).unwrap()
}

fn column(table: &Value, pointer: &str) -> Value {
    let rows = table["rows"].as_array().unwrap();
    rows.iter().map(|row| row.pointer(pointer).unwrap().clone()).collect()
}

#[test]
fn table_1_has_the_papers_depths_and_ratios() {
    let table = &run(Experiment::Table1)[0];
    assert_eq!(column(table, "/steps/tree"), json!([6, 12, 18, 26]));
    assert_eq!(column(table, "/steps/list"), json!([10, 100, 1000, 10000]));
    let last = |pointer| column(table, pointer)[3].as_f64().unwrap();
    assert_eq!(last("/update_ratio/ilprolog").round(), 96.0);
    assert_eq!(last("/lookup_ratio/ilprolog").round(), 181.0);
    let ratio = last("/lookup_ns/list") / last("/lookup_ns/tree");
    assert!((last("/lookup_ratio/ours") / ratio - 1.0).abs() < 0.01);
}

#[test]
fn a_deeper_start_lengthens_short_paths_and_shortens_long_ones() {
    let table = &run(Experiment::Table2)[0];
    assert_eq!(column(table, "/steps/depth_1"), json!([6, 12, 18, 26, 31]));
    assert_eq!(column(table, "/steps/depth_10"), json!([10, 11, 10, 15, 23]));
}

#[test]
fn shortened_handles_skip_nodes() {
    let table = &run(Experiment::Variants)[0];
    assert_eq!(column(table, "/steps/lookup"), json!([10000, 1, 26, 26, 26, 14, 26, 14]));
}

#[test]
fn only_lists_and_trees_keep_every_value() {
    let tables = run(Experiment::Memory);
    assert_eq!(column(&tables[0], "/ratio/ours"), json!([1.0, 1.25, 1.0, 1.251, 1.376, 1.25]));
    let alive = |setting| column(&tables[1], setting);
    assert_eq!(alive("/values/no_choice_points"), json!([10000, 10000, 1, 1, 10, 1]));
    assert_eq!(alive("/values/choice_points"), json!([10000, 10000, 101, 101, 1010, 1]));
    assert_eq!(alive("/values/after_cut"), alive("/values/no_choice_points"));
}

#[test]
fn the_tree_visits_fewer_nodes_from_the_third_update() {
    assert_eq!(column(&run(Experiment::Crossover)[1], "/tree_wins/updates")[2], 3);
}

#[test]
fn each_scaling_plot_names_all_six_techniques() {
    let tables = Experiment::Scaling.run(Effort::Quick);
    assert_eq!(tables.len(), 4);
    for table in tables {
        let svg = table.plot().unwrap().unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let words: Vec<_> =
            document.descendants().filter_map(|n| n.text()).map(str::trim).collect();
        for word in ["list", "tree", "map", "trail", "replacement", "assert", "10,000"] {
            assert!(words.contains(&word), "{word} in {}", table.name());
        }
    }
}
