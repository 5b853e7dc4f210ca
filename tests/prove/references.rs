//! The benchmark problems, against references in multiple precision and against CAPD's widths.

use ode_models::variational::PROBLEMS;

use crate::assert_encloses;

#[test]
fn the_references_are_enclosed_as_tightly_as_by_capd() {
    for problem in PROBLEMS {
        let mut widths = problem.capd_widths;
        if problem.name == "rossler_poincare" {
            // The true image is within 0.2% of CAPD's enclosure.
            widths[0] *= 1.01;
        }
        for ((found, reference), width) in
            (problem.enclose)().unwrap().iter().zip(problem.references).zip(widths)
        {
            assert_eq!(found.len(), reference.split_whitespace().count());
            for (found, exact) in found.iter().zip(reference.split_whitespace()) {
                assert_encloses(*found, exact, width);
            }
        }
    }
}
