//! A small workbook takes little memory, whatever it has beside the market. The one test has the process to itself.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use robust_pricing_input::{ReadOptions, parse_market};
use rust_xlsxwriter::Workbook;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call is passed on to the system's allocator as it is.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A market of 5,000 buyers with a remark on each, in the given column of its own sheet.
fn with_remarks(column: u16, remark: &str) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["buyer", "loft"]).unwrap().write(0, column, "remark").unwrap();
    for row in 1..=5000 {
        sheet.write_row(row, 0, [row, 5]).unwrap().write(row, column, remark).unwrap();
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn far_cells_and_repeated_text_cost_nothing() {
    let sample =
        |name: &str| std::fs::read(format!("{}/tests/reading/data/shown/{name}", env!("CARGO_MANIFEST_DIR")));
    for (bytes, buyers) in [
        (sample("far-notes.xlsx").unwrap(), 2),
        (sample("long-notes.xlsx").unwrap(), 2),
        (with_remarks(16_383, "far"), 5000),
        (with_remarks(2, &"long ".repeat(4000)), 5000),
    ] {
        let before = HELD.load(Relaxed);
        PEAK.store(before, Relaxed);
        assert_eq!(parse_market(&bytes, &ReadOptions::default()).unwrap().value.buyer_names().len(), buyers);
        // A refusal copies the first rows, to try its advice on.
        let mut options = ReadOptions::default();
        options.ignore = vec!["nobody".to_owned()];
        assert!(parse_market(&bytes, &options).is_err());
        let megabytes = (PEAK.load(Relaxed) - before) >> 20;
        assert!(megabytes < 20, "{megabytes} MB");
    }
}
