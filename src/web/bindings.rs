//! What JavaScript sees.

use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
    /// `page/worker.ts` defines this.
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(step: u32);
}

#[wasm_bindgen]
pub struct Stepper(super::Stepper);

#[wasm_bindgen]
impl Stepper {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Stepper {
        let clock = || Duration::try_from_secs_f64(now() / 1000.0).unwrap_or_default();
        Stepper(super::Stepper::new(clock, report_progress))
    }

    pub fn take(&mut self, order: &str) {
        self.0.take(order)
    }

    pub fn tick(&mut self) -> String {
        self.0.tick()
    }
}
