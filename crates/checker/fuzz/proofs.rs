//! Hands any bytes to the checker. It must not panic, overflow or run long.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = robust_pricing_checker::check(bytes, true);
});
