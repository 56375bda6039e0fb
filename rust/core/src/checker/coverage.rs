//! Who is served: each required customer once, each shipment whole, and one of each group.

use super::report::Report;
use crate::problem::{Finding, Node, Problem, Rule, entry};

pub fn verify(problem: &Problem, routes: &[(usize, Vec<Node>)], report: &mut Report) {
    let (extras, nodes) = (&problem.extras, problem.demands.len());
    let (mut visits, mut positions) = (vec![0u32; nodes], vec![None; nodes]);
    for ((_, stops), route) in routes.iter().zip(0u32..) {
        for (&stop, at) in stops.iter().zip(0u32..) {
            visits[stop as usize] += 1;
            positions[stop as usize] = Some((route, at));
        }
    }
    let mut required: Vec<_> = (0..nodes as Node).map(|c| !entry(&extras.optional, c)).collect();
    let mut replaced = vec![false; nodes];

    for &[pickup, delivery] in &extras.shipments {
        let rule = match [pickup, delivery].map(|stop| positions[stop as usize]) {
            [Some(first), Some(second)] if first.0 == second.0 && first.1 < second.1 => continue,
            [Some(first), Some(second)] if first.0 == second.0 => Rule::Reversed,
            [None, None] => continue,
            _ => Rule::Split,
        };
        report.findings.push(rule.at(pickup).with_other(delivery));
    }
    for group in &extras.groups {
        let mut served = group.iter().filter(|&&member| visits[member as usize] > 0);
        let needed = group.iter().any(|&member| required[member as usize]);
        let (first, second) = (served.next(), served.next());
        let found: Option<Finding> = match (first, second) {
            (Some(&first), Some(&second)) => {
                Some(Rule::GroupServedTwice.at(first).with_other(second))
            }
            (None, _) if needed => Some(Rule::GroupUnserved.at(group[0])),
            _ => None,
        };
        report.findings.extend(found);
        for &member in group {
            (required[member as usize], replaced[member as usize]) = (false, first.is_some());
        }
    }

    for customer in problem.customers() {
        let (index, times) = (customer as usize, visits[customer as usize]);
        if times > 1 {
            report.findings.push(Rule::Repeated.at(customer).exceeding(f64::from(times), 1.0));
        } else if times == 0 {
            report.cost += entry(&extras.prizes, customer);
            report.unserved.extend((!replaced[index]).then_some(customer));
            report.findings.extend(required[index].then(|| Rule::Unserved.at(customer)));
        }
    }
}
