//! Searches that run side by side and hear of each other's finds, with the same result on any number of threads.
//!
//! Each keeps a clock of the work that it has done, and hears only of what was found some steps ago by that clock.
//! So it need not wait for a step that another has under way, unless it has run far ahead.

use std::collections::BTreeMap;
use std::sync::Mutex;

use rayon::Scope;

use crate::lock::locked;

/// How late the news is, in the hearer's mean steps.
const LAG: u64 = 10;

pub trait Stepper: Send {
    type Find: Clone + Send;

    /// The work done so far, which every step adds to. None once it has finished.
    fn clock(&self) -> Option<u64>;
    fn step(&mut self) -> Option<Self::Find>;
    fn hear(&mut self, find: Self::Find);
}

struct Lane<'a, S: Stepper> {
    /// None while it is taking a step.
    stepper: Option<&'a mut S>,
    clock: Option<u64>,
    steps: u64,
    /// By the finder's clock and lane.
    news: BTreeMap<(u64, usize), S::Find>,
}

/// Until all have finished.
pub fn run_in_step<S: Stepper>(steppers: &mut [S]) {
    let lanes =
        steppers.iter_mut().map(|own| Lane { clock: own.clock(), stepper: Some(own), steps: 0, news: [].into() });
    let lanes = Mutex::new(lanes.collect::<Vec<_>>());
    rayon::scope(|scope| start_steps(&lanes, scope));
}

/// Of each that is idle and has all the news that it is due. The one that is furthest behind always has.
fn start_steps<'s, 'a: 's, S: Stepper>(shared: &'s Mutex<Vec<Lane<'a, S>>>, scope: &Scope<'s>) {
    let mut lanes = locked(shared);
    let Some(hindmost) = lanes.iter().filter_map(|lane| lane.clock).min() else { return };
    for (number, lane) in lanes.iter_mut().enumerate() {
        let Some(due) = lane.clock.map(|clock| clock - LAG * (clock / lane.steps.max(LAG))) else { continue };
        let Some(stepper) = lane.stepper.take_if(|_| due <= hindmost) else { continue };
        let later = lane.news.split_off(&(due + 1, 0));
        let news = std::mem::replace(&mut lane.news, later);
        scope.spawn(move |scope| {
            news.into_values().for_each(|find| stepper.hear(find));
            let find = stepper.step();
            hand_in(&mut locked(shared), number, stepper, find);
            start_steps(shared, scope);
        });
    }
}

fn hand_in<'a, S: Stepper>(lanes: &mut [Lane<'a, S>], number: usize, stepper: &'a mut S, find: Option<S::Find>) {
    let clock = stepper.clock();
    // What a last step finds stays with its finder.
    if let Some((clock, find)) = clock.zip(find) {
        for (_, other) in lanes.iter_mut().enumerate().filter(|(other, lane)| *other != number && lane.clock.is_some())
        {
            other.news.insert((clock, number), find.clone());
        }
    }
    let lane = &mut lanes[number];
    (lane.stepper, lane.clock, lane.steps) = (Some(stepper), clock, lane.steps + 1);
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// How much work its steps are depends on all that it has heard.
    struct Gossip {
        clock: u64,
        heard: Vec<u64>,
        pause: Duration,
    }

    impl Stepper for Gossip {
        type Find = u64;

        fn clock(&self) -> Option<u64> {
            (self.clock < 1000).then_some(self.clock)
        }

        fn step(&mut self) -> Option<u64> {
            std::thread::sleep(self.pause);
            self.clock += 1 + (self.clock + self.heard.iter().sum::<u64>()) % 23;
            Some(self.clock)
        }

        fn hear(&mut self, find: u64) {
            self.heard.push(find);
        }
    }

    #[test]
    fn each_hears_the_same_whichever_is_slow_and_on_any_number_of_threads() {
        let heard = |threads: usize, slow: u64| {
            let pause = |number: u64| Duration::from_micros(if number == slow { 300 } else { 0 });
            let mut all = [0, 1, 2].map(|number| Gossip { clock: number, heard: Vec::new(), pause: pause(number) });
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| run_in_step(&mut all));
            assert!(all.iter().all(|own| own.clock().is_none() && own.heard.len() > 100 && own.heard.is_sorted()));
            all.map(|own| own.heard)
        };
        let alone = heard(1, 0);
        for (threads, slow) in [(2, 0), (2, 2), (3, 0), (3, 1), (5, 2)] {
            assert_eq!(heard(threads, slow), alone, "{threads} threads");
        }
    }
}
