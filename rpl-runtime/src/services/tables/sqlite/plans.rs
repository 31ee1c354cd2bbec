//! Finding out how a filter is best answered, from what it has cost so far.
//!
//! Without statistics, SQLite may choose an index that matches half the table. It may also have no
//! better one. Costs are in the steps of its virtual machine, so a busy computer changes nothing.

/// A query of at most this many steps, which is about a hundred rows, needs no better plan.
pub(super) const CHEAP: u64 = 1000;

/// A query that costs less than this share of the whole table never leads to a copy in memory.
/// That keeps a very large table in the database.
const SMALL_SHARE: u64 = 2000;

/// The plans for one kind of filter. The first leaves the choice of index to SQLite, and each
/// other allows only that of one column.
pub(super) struct Plans {
    /// Each plan's steps and queries so far.
    costs: Vec<(u64, u64)>,
    /// The steps that a copy in memory would have saved. Cheap queries pay them off.
    excess: u64,
    pub wants_copy: bool,
}

impl Plans {
    pub fn new(indexed_columns: usize) -> Self {
        let count = if indexed_columns > 1 {
            1 + indexed_columns
        } else {
            1
        };
        Self {
            costs: vec![(0, 0); count],
            excess: 0,
            wants_copy: false,
        }
    }

    /// The cheapest on average. An untried plan counts as only just too dear.
    pub fn best(&self) -> usize {
        let average = |plan: &usize| {
            let (steps, queries) = self.costs[*plan];
            steps.checked_div(queries).unwrap_or(CHEAP)
        };
        (0..self.costs.len()).min_by_key(average).unwrap_or(0)
    }

    /// `whole_table` is what reading all rows would cost, if any query has been dear enough to ask.
    pub fn record(&mut self, plan: usize, steps: u64, whole_table: Option<u64>) {
        let (total, queries) = &mut self.costs[plan];
        (*total, *queries) = (*total + steps, *queries + 1);
        let Some(whole_table) = whole_table else {
            return;
        };
        self.excess = (self.excess + steps).saturating_sub(CHEAP.max(whole_table / SMALL_SHARE));
        // Each plan may waste one reading of the table, so that a copy is the last resort.
        self.wants_copy |= self.excess > whole_table * self.costs.len() as u64;
    }
}
