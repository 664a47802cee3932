//! Reading leaves the process as it is. This test is alone in its process, since a panic hook belongs to all of one.

use std::panic;

use robust_pricing_input::{ReadOptions, parse_market};

#[test]
fn reading_an_xls_file_leaves_the_panic_hook_alone() {
    let address =
        |hook: &(dyn Fn(&panic::PanicHookInfo) + Send + Sync)| std::ptr::from_ref(hook).cast::<()>();
    // A closure that holds something has an address of its own.
    let name = String::from("the host's");
    let own: Box<dyn Fn(&panic::PanicHookInfo) + Send + Sync> = Box::new(move |_| eprintln!("{name}"));
    let before = address(&*own);
    panic::set_hook(own);
    drop(parse_market(include_bytes!("reading/data/uncalculated.xls"), &ReadOptions::default()));
    assert_eq!(address(&*panic::take_hook()), before);
}
