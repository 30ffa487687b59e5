//! BCC yarn.

use loftsman::scene::{Axis, Family};

use super::*;

/// An open strand and a closed one, whose straight sides run 0.5 apart.
pub fn sample() -> Vec<u8> {
    let mut bytes = [b"BCC\x44C0\x03\x02", &2_u64.to_le_bytes()[..], &40_u64.to_le_bytes(), &[0; 40]].concat();
    for (count, y) in [(20_i32, 0.0), (-20, 0.5)] {
        bytes.extend(count.to_le_bytes());
        bytes.extend((0..20_u8).flat_map(|x| [f32::from(x), y, 1.0]).flat_map(f32::to_le_bytes));
    }
    bytes
}

#[test]
fn strands_become_tubes_that_touch() {
    let loaded = load(sample());
    assert_eq!(loaded.scene.up, Some(Axis::Z));
    assert_eq!(definition(&loaded, 0).family, Family::CatmullRom);
    assert_eq!(points(&loaded, 1)[3], [3.0, 0.5, 1.0]);
    assert_eq!(curves(&loaded.scene).iter().map(Curve::is_closed).collect::<Vec<_>>(), [false, true]);
    assert_eq!(loaded.scene.style(1).radius, Some(0.25));
}

#[test]
fn the_type_says_which_curve_the_points_make() {
    let square = |kind: &[u8], count: i32| {
        let corners = [0.0, 0.0, 6.0, 0.0, 6.0, 6.0, 0.0, 6.0].map(f32::to_le_bytes);
        let counts = [1, 4].map(u64::to_le_bytes);
        [b"BCC\x44", kind, &[2, 1], counts.as_flattened(), &[0; 40], &count.to_le_bytes(), corners.as_flattened()]
            .concat()
    };
    let curve = |kind, count| curves(&load(square(kind, count)).scene).remove(0);
    assert!((curve(b"PL", 4).length() - 18.0).abs() < 1e-12 && (curve(b"PL", -4).length() - 24.0).abs() < 1e-12);
    // A uniform cubic B-spline has a joint at (a + 4b + c) / 6 for each three points in a row.
    for (count, spans) in [(4, 1), (-4, 4)] {
        let spline = curve(b"BS", count);
        assert_eq!(spline.span_count(), spans);
        assert_near(spline.point(0.0), [5.0, 1.0, 0.0], 1e-14);
        assert_near(spline.point(1.0), [5.0, 5.0, 0.0], 1e-14);
    }
    assert_says(&refusal(square(b"BZ", 4)), &["\"BZ\" is not supported"]);
}

#[test]
fn false_counts_are_refused() {
    let with = |at: usize, bytes: &[u8]| [&sample()[..at], bytes, &sample()[at + bytes.len()..]].concat();
    assert_says(&refusal(with(16, &4_000_000_000_u64.to_le_bytes())), &["4000000000 points", "limit"]);
    assert_says(&refusal(with(64, &i32::MIN.to_le_bytes())), &["curve 1 of 2", "2147483648 points"]);
    assert_says(&refusal(with(8, &[3])), &["curve 3 of 3", "ends"]);
    assert_says(&refusal(with(80, &f32::NAN.to_le_bytes())), &["curve 1", "point 2", "finite"]);
    assert_says(&load(with(16, &[41])).warnings[0], &["promises 41", "40"]);
}
