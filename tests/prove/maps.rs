//! Poincaré maps.

use ode_models::Rossler;
use ode_runtime::prelude::*;
use ode_runtime::{ErrorKind, PoincareMap, Section};

use crate::{Cycle, Fall, Rough, assert_encloses, assert_holds, assert_meets, lists, number};

fn fall(section: Section) -> PoincareMap<Fall> {
    Lohner::new(&Fall::default()).poincare_map(section)
}

fn rotation(section: Section) -> PoincareMap<Cycle> {
    Lohner::new(&Cycle::default().rate(0)).poincare_map(section)
}

#[test]
fn the_rossler_return_time_matches_the_reference() {
    let map = Lohner::new(&Rossler::default()).poincare_map(Section::coordinate(0, 0).rising());
    let crossing = map.image(Rossler::START).unwrap();
    assert_encloses(crossing.time(), "5.88108602702867956975520968037", 1e-14);
    assert_encloses(crossing.state().y(), "-8.38092161140318545760305918888", 1e-14);
    assert_eq!(crossing.state().x(), number(0.0));
    assert!(crossing.sensitivities().is_empty() && crossing.time_partial(&[0]).is_none());
}

#[test]
fn derivatives_of_point_and_time_match_closed_forms() {
    // From rest at height x, the time is √(2x / g) and the speed is -√(2 g x).
    let map = fall(Section::coordinate(0, 0)).sensitivity_to_initial_state().sensitivity_to(Fall::PARAM.g);
    let crossing = map.degree(5).image([1, 0]).unwrap();
    let (mut by_height, mut by_gravity) = (1.0, 1.0);
    for k in 1..=5 {
        by_height *= 1.5 - k as f64;
        by_gravity *= (0.5 - k as f64) / 2.0;
        let point = crossing.derivatives().partial(&vec![0; k]).unwrap();
        assert_holds(point.v(), number(-2.0 * by_height), 1e-10);
        assert_holds(point.x(), number(0.0), 1e-10);
        assert_holds(crossing.time_partial(&vec![0; k]).unwrap(), number(by_height), 1e-10);
        assert_holds(crossing.time_partial(&vec![2; k]).unwrap(), number(by_gravity), 1e-10);
    }
    assert_encloses(crossing.time_partial(&[1, 2]).unwrap(), "-1/4", 1e-13);
}

#[test]
fn a_section_may_be_curved_or_move() {
    // With u = 1 / r², the time from u to 4 is 5 ln((u - 1) / 3).
    let map = Lohner::new(&Cycle::default()).poincare_map(Section::output("circle"));
    let crossing = map.sensitivity_to_initial_state().degree(2).image([0.25, 0.0]).unwrap();
    let time = 5.0 * number(5.0).ln();
    assert_meets(crossing.time(), time, 1e-12);
    assert_meets(crossing.state().y(), time.sin() / 2.0, 1e-12);
    assert_encloses(crossing.time_partial(&[0]).unwrap(), "-128/3", 1e-9);
    assert_encloses(crossing.time_partial(&[0, 0]).unwrap(), "6656/45", 1e-6);

    // The floor rises to meet the fall at √(x / 2).
    let crossing =
        fall(Section::output("lift")).sensitivity_to_initial_state().degree(2).image([2, 0]).unwrap();
    assert_encloses(crossing.time(), "1", 1e-14);
    assert_encloses(crossing.sensitivities()[0].x(), "1/2", 1e-13);
    assert_encloses(crossing.time_partial(&[0, 0]).unwrap(), "-1/16", 1e-13);
}

#[test]
fn crossings_are_counted_by_direction_from_a_start_on_the_section() {
    let line = || Section::plane([1, -1], 0);
    let cases = [(line(), 1, 1.0), (line(), 3, 3.0), (line().rising(), 2, 3.0), (line().falling(), 2, 4.0)];
    for (section, count, half_turns) in cases {
        let crossing = rotation(section).crossings(count).image([1, 1]).unwrap();
        assert_meets(crossing.time(), Interval::PI * half_turns, 1e-14);
    }
    // Backwards, the same crossing has the other direction.
    assert_meets(
        rotation(line().rising()).between(1, -9).image([1, 1]).unwrap().time(),
        1.0 - 2.0 * Interval::PI,
        1e-14,
    );
    // A box across the section leaves it, and a point just before it does not.
    let across = rotation(Section::coordinate(1, 0)).image(["1", "[-0.001, 0.001]"]).unwrap();
    assert_encloses(across.time(), "[3.1406, 3.1425]", 2.1e-3);
    assert_meets(
        rotation(Section::coordinate(1, 0)).image([1.0, -1e-9]).unwrap().time(),
        number(1e-9).atan(),
        1e-22,
    );
}

#[test]
fn two_close_crossings_are_both_seen() {
    // The height is 1 - (t - 1)².
    for (count, time) in [(1, "0.99999"), (2, "1.00001")] {
        let crossing = fall(Section::coordinate(0, "0.9999999999")).crossings(count).image([0, 2]).unwrap();
        assert_encloses(crossing.time(), time, 1e-9);
    }
}

#[test]
fn a_wide_box_may_take_several_steps_to_cross() {
    let map = Lohner::new(&Fall::default()).max_step(0.01).poincare_map(Section::coordinate(0, 0));
    let crossing = map.sensitivity_to_initial_state().degree(2).image(["[0.9025, 1.1025]", "0"]).unwrap();
    assert_encloses(crossing.time(), "[0.95, 1.05]", 0.11);
    assert_encloses(crossing.state().v(), "[-2.1, -1.9]", 0.22);
    assert_encloses(crossing.time_partial(&[0]).unwrap(), "[0.4762, 0.5263]", 0.06);
    assert_encloses(crossing.time_partial(&[0, 0]).unwrap(), "[-0.2915, -0.216]", 0.1);
}

#[test]
fn a_reversible_map_undoes_itself() {
    // Two half turns of a rotation keep the radius: the map is the identity along the section.
    let map = rotation(Section::coordinate(1, 0)).crossings(2).sensitivity_to_initial_state().degree(3);
    let crossing = map.image([1, 0]).unwrap();
    for list in lists(1, 3) {
        assert_holds(
            crossing.derivatives().partial(&list).unwrap().x(),
            number(f64::from(list == [0])),
            1e-11,
        );
    }
    assert_encloses(crossing.derivatives().partial(&[1, 1]).unwrap().x(), "1", 1e-11);
}

#[test]
fn a_failure_says_what_could_not_be_proved() {
    let kind = |map: PoincareMap<Fall>, start| map.image(start).unwrap_err().kind().clone();
    assert_eq!(kind(fall(Section::coordinate(0, 0)), [0, 0]), ErrorKind::NotTransversal);
    assert_eq!(kind(fall(Section::coordinate(0, 1)).crossings(2), [0, 2]), ErrorKind::UnprovedCrossing);
    assert_eq!(kind(fall(Section::coordinate(0, 1)), [0, 2]), ErrorKind::NotTransversal);
    assert_eq!(kind(fall(Section::coordinate(0, 2)), [0, 2]), ErrorKind::NoCrossing);
    assert_eq!(kind(fall(Section::coordinate(0, 0)).between(0, 0.5), [1, 0]), ErrorKind::NoCrossing);
    assert_eq!(kind(fall(Section::coordinate(0, 0)).between(0, 0), [1, 0]), ErrorKind::NoCrossing);

    let circling = Lohner::new(&Cycle::default()).max_steps(100).poincare_map(Section::coordinate(0, 2));
    assert!(matches!(circling.image([1, 0]).unwrap_err().kind(), ErrorKind::TooManySteps { .. }));
    let rough = Lohner::new(&Rough::default()).poincare_map(Section::coordinate(0, 2));
    assert!(matches!(rough.image([0]).unwrap_err().kind(), ErrorKind::NotSmooth { .. }));
}

#[test]
fn bad_sections_are_refused() {
    let sections = [
        Section::coordinate(2, 0),
        Section::coordinate(0, f64::NAN),
        Section::plane([1], 0),
        Section::plane([0, 0], 1),
        Section::plane(["1", "one"], 1),
        Section::output("floor"),
        Section::period(0),
        Section::period("[1, 2]"),
    ];
    let good = || fall(Section::coordinate(0, 0));
    let others = [good().crossings(0), good().degree(0), good().between(0, f64::INFINITY)];
    for map in sections.map(fall).into_iter().chain(others) {
        let error = map.image([1, 0]).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Option { .. }) && error.state().is_empty(), "{error}");
    }
}
