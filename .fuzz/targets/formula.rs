#![no_main]

libfuzzer_sys::fuzz_target!(init: frontproof::fuzz::stay_on_this_thread(), |bytes: &[u8]| {
    _ = frontproof::fuzz::formula(bytes);
});
