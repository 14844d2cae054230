//! Charts are drawn as SVG, and their text is read back.

use super::*;

fn chart(y: &[Option<f64>], log: bool, style: Style) -> Chart {
    let series = Series { x: (0..y.len()).map(|x| x as f64).collect(), y: y.to_vec(), style, ..Series::default() };
    Chart { y: Axis { log, ..Axis::default() }, series: vec![series], ..Chart::default() }
}

#[test]
fn degenerate_data_is_drawn() {
    let lists: [&[f64]; 7] =
        [&[], &[0.0], &[0.0, 0.0], &[1.0, 1.0], &[f64::NAN, f64::INFINITY], &[1e-300, 1e300], &[-1e308, 1e308]];
    for list in lists {
        for (log, style) in [(false, Style::Mass), (true, Style::Mass), (false, Style::Line), (true, Style::Points)] {
            let mut chart = chart(&list.iter().copied().map(Some).collect::<Vec<_>>(), log, style);
            assert!(svg(&chart, &Look::PRINT).contains("</svg>"));
            chart.heat = Some(chart.y.clone());
            assert!(svg(&chart, &Look::PRINT).contains("</svg>"));
        }
    }
}

#[test]
fn log_axes_have_ticks_far_below_machine_epsilon() {
    let drawn = svg(&chart(&[Some(0.5), None, Some(1e-150)], true, Style::Line), &Look::PRINT);
    assert!(drawn.contains("−100"), "{drawn}");
}

/// The texts that are drawn, each with its size in ems.
fn texts(chart: &Chart) -> Vec<(String, f64)> {
    let text = |element: &str| {
        let (_, from_size) = element.split_once("font-size=\"")?;
        let size: f64 = from_size.split('"').next()?.parse().ok()?;
        Some((element.split(['>', '<']).nth(1)?.trim().to_owned(), size / Look::PRINT.font))
    };
    svg(chart, &Look::PRINT).split("<text").skip(1).filter_map(text).collect()
}

#[test]
fn a_tick_keeps_every_factor_but_one() {
    let mut chart = chart(&[Some(1.2e-5)], false, Style::Line);
    chart.y.range = Some([1e-5, 1.9e-5]);
    let drawn = texts(&chart);
    for label in ["10", "1.1×10", "1.2×10"] {
        assert!(drawn.iter().any(|(text, _)| text == label), "{label} in {drawn:?}");
    }
}

#[test]
fn titles_and_captions_wrap_at_words() {
    let title = "heading ".repeat(30);
    let caption = "sentence ".repeat(35);
    let drawn = texts(&Chart { title, caption: vec![caption], ..Chart::default() });
    for (word, count, least_size) in [("heading", 30, 0.6), ("sentence", 35, 0.8)] {
        let lines: Vec<_> = drawn.iter().filter(|(line, _)| line.contains(word)).collect();
        assert!(lines.len() > 1 && lines.iter().all(|(_, size)| *size >= least_size), "{lines:?}");
        assert_eq!(lines.iter().flat_map(|(line, _)| line.split(' ')).collect::<Vec<_>>(), vec![word; count]);
    }
    let endless = texts(&Chart { title: "待".repeat(5000), ..Chart::default() });
    let lines: Vec<_> = endless.iter().filter(|(line, _)| line.contains('待')).collect();
    let (last_line, _) = lines[lines.len() - 1];
    assert!((2..6).contains(&lines.len()) && last_line.ends_with('…'));
}

#[test]
fn the_link_and_the_scenario_are_in_the_metadata_only() {
    let chart = Chart {
        title: "A<B".into(),
        caption: vec!["One.".into(), "Two.".into()],
        link: "?a&b#v1=</metadata>\u{1}".into(),
        scenario_json: r#"{"buffer":1}"#.into(),
        ..Chart::default()
    };
    let file = svg(&chart, &Look::PRINT);
    for part in ["<title>A&lt;B<", "<desc>One. Two.<", "source>?a&amp;b#v1=&lt;/metadata&gt;<", r#">{"buffer":1}<"#] {
        assert!(file.contains(part), "{part} in {file}");
    }
    assert!(texts(&chart).iter().all(|(line, _)| !line.contains("v1=") && !line.contains("buffer")));
}

#[test]
fn labels_stay_text() {
    let mut chart = chart(&[Some(1.0)], false, Style::Line);
    chart.series[0].label = "<script>\u{1}&".into();
    let drawn = svg(&chart, &Look::PRINT);
    assert!(drawn.contains("&lt;script&gt;") && !drawn.contains("<script") && !drawn.contains('\u{1}'));
    chart.series[0].label = "=SUM(A1) 50% \\input{x}".into();
    assert!(chart.table().csv().contains(",'=SUM(A1)"));
    assert!(chart.table().latex().contains(r"50\% \textbackslash{}input\{x\}"));
}
