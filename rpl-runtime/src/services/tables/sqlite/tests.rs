//! Which plans are chosen, judged by the steps that they take.

use super::*;

struct Orders {
    source: Sqlite,
    columns: [Column; 2],
    _folder: tempfile::TempDir,
}

impl Orders {
    /// 20,000 orders, each of another customer. Half are open.
    fn new(indexes: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("orders.db");
        let rows = "CREATE TABLE t (status TEXT, customer INTEGER);
            WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 19999)
            INSERT INTO t SELECT iif(i % 2, 'done', 'open'), i FROM n;";
        let connection = Connection::open(&path).unwrap();
        connection
            .execute_batch(&format!("{rows}{indexes}"))
            .unwrap();
        let columns =
            ["status", "customer"].map(|name| Column::new(name, ColumnType::STRING).lookup());
        Self {
            source: Sqlite::open(&columns, &path, "t").unwrap(),
            columns,
            _folder: folder,
        }
    }

    fn open_for(&self, customer: usize) -> Query<'_> {
        Query::equal_to(&self.columns, ["open".into(), customer.to_string().into()])
    }

    fn count(&self, query: &Query<'_>) -> Result<usize, BoxedError> {
        let mut rows = Rows::new(query, None, usize::MAX);
        self.source.select(query, &mut rows).map(|()| rows.count())
    }

    /// Asks for 100 customers, or until the source declines. Gives how many it answered.
    fn answered(&self) -> usize {
        (0..100)
            .map(|customer| (customer, self.open_for(customer)))
            .take_while(|(_, query)| self.source.is_indexed_for(query))
            .inspect(|(customer, query)| assert_eq!(self.count(query).unwrap(), 1 - customer % 2))
            .count()
    }
}

#[test]
fn a_good_index_is_found_and_spares_the_copy() {
    for indexes in [
        "CREATE INDEX c ON t (customer); CREATE INDEX s ON t (status)",
        "CREATE INDEX s ON t (status); CREATE INDEX c ON t (customer)",
        "CREATE INDEX both ON t (status, customer)",
    ] {
        assert_eq!(Orders::new(indexes).answered(), 100, "{indexes}");
    }
}

#[test]
fn a_poor_index_soon_gives_way_to_a_copy() {
    assert!((1..5).contains(&Orders::new("CREATE INDEX s ON t (status)").answered()));
}

#[test]
fn a_lasting_lock_is_no_longer_waited_for_until_it_ends() {
    let orders = Orders::new("CREATE INDEX c ON t (customer)");
    let query = orders.open_for(0);
    let with_connection = |work: &dyn Fn(&Connection) -> u32| {
        work(&orders.source.session().as_ref().unwrap().connection)
    };
    let set_patience = |connection: &Connection| {
        connection
            .query_row("PRAGMA busy_timeout = 1", [], |row| row.get(0))
            .unwrap()
    };
    let patience = |connection: &Connection| {
        connection
            .query_row("PRAGMA busy_timeout", [], |row| row.get(0))
            .unwrap()
    };
    orders.count(&query).unwrap();
    with_connection(&set_patience);
    let writer = Connection::open(&orders.source.path).unwrap();
    writer.execute_batch("BEGIN EXCLUSIVE").unwrap();
    for expected in [1, 1, 0, 0] {
        assert!(orders.count(&query).is_err());
        assert_eq!(with_connection(&patience), expected);
    }
    writer.execute_batch("COMMIT").unwrap();
    assert_eq!(orders.count(&query).unwrap(), 1);
    assert_eq!(with_connection(&patience), 5000);
}
