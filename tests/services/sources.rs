use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rpl::tables::{Column, ColumnType, DataSource, Query, Rows, Table};
use rpl::{Context, Data, Limits};

use crate::{assert_fails, render};

fn with(table: Table) -> Context {
    Context::default().with_table("t", table)
}

fn database(folder: &Path, sql: &str) -> std::path::PathBuf {
    let path = folder.join("tables.db");
    rusqlite::Connection::open(&path)
        .unwrap()
        .execute_batch(sql)
        .unwrap();
    path
}

/// The numbers to 100, whatever is asked. It counts the queries.
struct Numbers(Arc<AtomicUsize>);

impl DataSource for Numbers {
    fn select(
        &self,
        query: &Query<'_>,
        rows: &mut Rows<'_>,
    ) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
        self.0.fetch_add(1, Ordering::Relaxed);
        if query.conditions()[0].values() == [Data::from(13)] {
            return Err("unlucky".into());
        }
        _ = (1..=100).try_for_each(|n| rows.push([Data::from(n)]));
        Ok(())
    }
}

#[test]
fn a_source_learns_how_its_columns_were_declared() {
    struct Describing;

    impl DataSource for Describing {
        fn select(
            &self,
            query: &Query<'_>,
            rows: &mut Rows<'_>,
        ) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
            let describe = |column: &Column| format!("{}:{}", column.name(), column.is_lookup());
            _ = rows.push(query.columns().map(|column| Data::from(describe(column))));
            Ok(())
        }
    }

    let columns = [
        Column::new("id", ColumnType::STRING).lookup(),
        Column::new("title", ColumnType::STRING).stored_as("TITLE_"),
    ];
    let context = with(Table::from_source(columns, Describing).unwrap());
    let text = "<#data t as r><#filter id='id:true'><#fields id title>${r.id} ${r.title}</#data>";
    assert_eq!(render(text, &context), "id:true TITLE_:false");
}

#[test]
fn content_is_cached_within_its_bound_and_data_is_not() {
    let content = "<#content t as r limit=2><#filter n gt 5>${r.n}</#content>";
    for (text, cache_size, expected) in [
        (content, 1 << 20, 1),
        (content, 0, 3),
        (
            "<#data t as r><#filter n=[7, 6]><#fields n>${r.n}</#data>",
            1 << 20,
            3,
        ),
    ] {
        let queries = Arc::new(AtomicUsize::new(0));
        let table = Table::from_source(
            [Column::new("n", ColumnType::NUMBER).lookup()],
            Numbers(queries.clone()),
        );
        let mut limits = Limits::default();
        limits.content_cache_size = cache_size;
        let context = with(table.unwrap()).with_limits(limits);
        for _ in 0..3 {
            assert_eq!(render(text, &context), "67");
        }
        assert_eq!(queries.load(Ordering::Relaxed), expected);
        assert_fails(
            "<#content t as r><#filter n=13></#content>",
            &context,
            "cannot read the data source `t`: unlucky",
        );
    }
}

#[test]
fn every_kind_of_table_answers_as_a_plain_scan_does() {
    let mut random = fastrand::Rng::with_seed(5);
    let rows: Vec<[u32; 3]> = (0..300)
        .map(|_| [random.u32(0..8), random.u32(1..29), random.u32(0..20)])
        .collect();
    let cells = || {
        (0..).zip(&rows).map(|(id, [kind, day, price])| {
            [
                format!("{id}"),
                format!("k{kind}"),
                format!("2024-02-{day:02}"),
                format!("{price}.50"),
            ]
        })
    };
    let lines = |separator| {
        cells()
            .map(move |row| row.join(separator))
            .collect::<Vec<_>>()
    };
    let columns = || {
        let types = [
            ColumnType::NUMBER,
            ColumnType::STRING,
            ColumnType::DATE,
            ColumnType::NUMBER,
        ];
        ["id", "kind", "day", "price"]
            .into_iter()
            .zip(types)
            .map(|(alias, kind)| Column::new(alias, kind).lookup())
    };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("t.csv"),
        format!("ID,KIND,DAY,PRICE\n{}", lines(",").join("\n")),
    )
    .unwrap();
    let path = database(
        folder.path(),
        &format!(
            "CREATE TABLE t (id INTEGER, kind TEXT, day TEXT, price TEXT); INSERT INTO t VALUES ('{}');
             CREATE INDEX by_kind ON t (kind, day); CREATE INDEX by_price ON t (price);",
            lines("','").join("'),('")
        ),
    );
    let contexts = [
        Table::from_rows(columns(), cells().map(|row| row.map(Data::from))),
        Table::from_csv(columns(), folder.path().join("t.csv")),
        Table::from_sqlite(columns(), path, "t"),
    ]
    .map(|table| {
        with(table.unwrap())
            .with_setting("time_zone", "America/Los_Angeles")
            .unwrap()
    });

    let operators = [
        ("=", u32::eq as fn(&u32, &u32) -> bool),
        ("lt", u32::lt),
        ("lte", u32::le),
        ("gt", u32::gt),
        ("gte", u32::ge),
    ];
    for _ in 0..200 {
        let tests: Vec<_> = (0..random.usize(1..4))
            .map(|_| {
                (
                    random.usize(..3),
                    operators[random.usize(..5)],
                    rows[random.usize(..300)],
                )
            })
            .collect();
        let written =
            tests
                .iter()
                .map(|(column, (operator, _), [kind, day, price])| match column {
                    0 => format!("kind {operator} 'k{kind}'"),
                    1 => format!("day {operator} '2024-02-{day}'?date('yyyy-MM-dd')"),
                    _ => format!("price {operator} {price}.5"),
                });
        let text = format!(
            "<#content t as r><#filter {}>${{r.id}} </#content>",
            written.collect::<Vec<_>>().join(" && ")
        );
        let passes = |id: &usize| {
            tests
                .iter()
                .all(|(column, (_, holds), values)| holds(&rows[*id][*column], &values[*column]))
        };
        let expected: String = (0..300)
            .filter(passes)
            .take(20)
            .map(|id| format!("{id} "))
            .collect();
        for context in &contexts {
            assert_eq!(render(&text, context), expected, "{text}");
        }
    }
}

#[test]
fn sqlite_takes_names_and_values_as_text_on_many_threads() {
    let folder = tempfile::tempdir().unwrap();
    let path = database(
        folder.path(),
        r#"CREATE TABLE "my ""t""" ("the ""key""" TEXT COLLATE NOCASE PRIMARY KEY, price TEXT, rate REAL) WITHOUT ROWID;
           INSERT INTO "my ""t""" VALUES ('o''k', '12345678901234567890.01', 0.1), ('bad', 'free', NULL);"#,
    );
    let columns = || {
        let key = Column::new("k", ColumnType::STRING)
            .stored_as("the \"key\"")
            .lookup();
        [
            key,
            Column::new("price", ColumnType::NUMBER),
            Column::new("rate", ColumnType::NUMBER),
        ]
    };
    let context = with(Table::from_sqlite(columns(), &path, "my \"t\"").unwrap())
        .with_setting("number_format", "0.####################")
        .unwrap();
    let find = |key: &str| {
        format!(
            "<#data t as r><#filter k=\"{key}\"><#fields price rate>${{r.price + r.rate}}</#data>"
        )
    };
    std::thread::scope(|scope| {
        for _ in 0..12 {
            scope.spawn(|| assert_eq!(render(&find("o'k"), &context), "12345678901234567890.11"));
        }
    });
    assert_eq!(
        render(&[find("' OR ''='"), find("O'K")].concat(), &context),
        ""
    );
    assert_fails(
        &find("bad"),
        &context,
        "column `price`: \"free\" is not a number",
    );
    let error = |table| {
        Table::from_sqlite([Column::new("x", ColumnType::STRING)], &path, table)
            .unwrap_err()
            .to_string()
    };
    assert!(error("none").ends_with("there is no table \"none\""));
    assert!(error("my \"t\"").contains("there is no column `x`"));
}

#[test]
fn a_csv_table_is_read_as_a_spreadsheet_saved_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.csv");
    std::fs::write(
        &path,
        b"Prices\r\n\r\nCODE;NAME;PRICE\r\n007;caf\xe9;1.234,5\r\n",
    )
    .unwrap();
    let read = |price| {
        Table::from_csv(
            [
                Column::new("name", ColumnType::STRING),
                Column::new("price", price),
            ],
            &path,
        )
    };
    let table = read(ColumnType::NUMBER.with_format("1.234,5").unwrap()).unwrap();
    assert_eq!(table.notes().len(), 2);
    assert_eq!(
        render(
            "<#data t as r><#fields name price>${r.name} ${r.price}</#data>",
            &with(table)
        ),
        "café 1,234.5"
    );
    let message = read(ColumnType::NUMBER).unwrap_err().to_string();
    assert!(
        message.contains("t.csv: line 4, column `price`: \"1.234,5\" is not a number"),
        "{message}"
    );
}

#[test]
fn a_poor_index_changes_no_answer() {
    let rows = "WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 2999)
                INSERT INTO t SELECT i, 'open', i % 1000, 3000 - i FROM n;
                CREATE INDEX by_status ON t (status, price);";
    let unreadable = "INSERT INTO t VALUES (3000, 'done', 0, 'free');";
    for (kind, more) in [("", ""), ("WITHOUT ROWID", ""), ("", unreadable)] {
        let folder = tempfile::tempdir().unwrap();
        let table = "CREATE TABLE t (id INTEGER PRIMARY KEY, status TEXT, customer INT, price INT)";
        let path = database(folder.path(), &format!("{table} {kind}; {rows} {more}"));
        let columns = [
            Column::new("status", ColumnType::STRING).lookup(),
            Column::new("customer", ColumnType::NUMBER).lookup(),
            Column::new("price", ColumnType::NUMBER),
        ];
        let context = with(Table::from_sqlite(columns, path, "t").unwrap());
        for customer in 0..12 {
            let text = format!(
                "<#data t as r limit=2><#filter status='open' customer={customer}><#fields price>${{r.price?c}} </#data>"
            );
            let expected = format!("{} {} ", 3000 - customer, 2000 - customer);
            assert_eq!(render(&text, &context), expected, "{kind}{more}");
        }
    }
}

#[test]
fn a_failure_to_copy_a_source_is_remembered_only_if_its_rows_are_at_fault() {
    /// Fails when it is first asked, and then has one cell.
    struct Unindexed(Arc<AtomicUsize>, &'static str);

    impl DataSource for Unindexed {
        fn select(
            &self,
            _: &Query<'_>,
            rows: &mut Rows<'_>,
        ) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
            if self.0.fetch_add(1, Ordering::Relaxed) == 0 {
                return Err("busy".into());
            }
            _ = rows.push([Data::from(self.1)]);
            Ok(())
        }

        fn is_indexed_for(&self, _: &Query<'_>) -> bool {
            false
        }
    }

    let text = "<#attempt><#data t as r><#fields n>${r.n}</#data><#recover>-</#attempt>";
    for (cell, expected) in [("7", "7"), ("seven", "-")] {
        let queries = Arc::new(AtomicUsize::new(0));
        let source = Unindexed(queries.clone(), cell);
        let context =
            with(Table::from_source([Column::new("n", ColumnType::NUMBER)], source).unwrap());
        assert_eq!(render(text, &context), "-");
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| assert_eq!(render(text, &context), expected));
            }
        });
        assert_eq!(queries.load(Ordering::Relaxed), 2);
    }
}
