//! Other people's parsers, run where a fault in one cannot end the program.

use std::cell::Cell;
use std::panic::resume_unwind;
use std::sync::Once;

/// They recurse through groups and references, up to limits of their own.
const STACK: usize = 256 << 20;

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

/// Why a parser was stopped from within.
struct Refusal(String);

/// Runs `parse` on a thread of its own. If it panics, the file is `damaged`.
pub fn guarded<T: Send>(damaged: &str, parse: impl FnOnce() -> Result<T, String> + Send) -> Result<T, String> {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                usual(panic);
            }
        }));
    });
    std::thread::scope(|scope| {
        let parser = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || {
            IS_GUARDED.set(true);
            parse()
        });
        let outcome = parser.map_err(|error| format!("cannot be read: {error}. Close other programs"))?.join();
        outcome.unwrap_or_else(|why| Err(why.downcast::<Refusal>().map_or(damaged.into(), |refusal| refusal.0)))
    })
}

/// Ends a [`guarded`] parser from a callback that cannot return an error.
pub fn stop(why: String) -> ! {
    resume_unwind(Box::new(Refusal(why)))
}
