#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = frontproof::fuzz::formula(bytes);
});
