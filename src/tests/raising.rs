//! Exceptions and last calls, as the Values and Calls views tell them.

use super::*;

#[test]
fn a_new_raise_of_a_value_that_was_caught_before_has_its_own_place() {
    let again = "try raise oops end catch _ then skip end\nraise oops end";
    says("test.oz", again, &["test.oz:2:1"]);
    let passed_on = "try\ntry raise oops end catch other then skip end\nfinally skip end";
    says("test.oz", passed_on, &["test.oz:2:5"]);
}
