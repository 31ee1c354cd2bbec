//! A SmartTpl template, compiled against a record.
//!
//! Misspell a variable, a field or a modifier, and the build fails at that line of the template.

use rpl::{Context, Record, Template, include_template};

#[derive(Record)]
struct Order {
    name: Option<String>,
    items: Vec<Item>,
}

#[derive(Record)]
struct Item {
    title: &'static str,
    price: f64,
    quantity: u32,
}

// A file that ends in `.tpl` needs no `dialect`.
include_template!(Receipt: Order = source r#"{escape}<p>Dear {$name|default:'customer'|ucfirst},</p>
<ol>
{foreach $item in $items}{assign $total + $item.price * $item.quantity to $total}
  <li>{$item.quantity} x {$item.title|truncate:24}</li>
{foreachelse}
  <li>Nothing yet</li>
{/foreach}
</ol>
<p>Total: {$total|number_format:2}{if $total >= 25}, with free delivery{/if}</p>
"#, dialect = smarttpl);

fn main() -> Result<(), rpl::Error> {
    let order = Order {
        name: Some("ada".to_owned()),
        items: vec![
            Item {
                title: "Salt & pepper mills in olive wood",
                price: 19.95,
                quantity: 1,
            },
            Item {
                title: "Green tea",
                price: 4.5,
                quantity: 2,
            },
        ],
    };
    print!("{}", Receipt.render(&order, &Context::default())?);
    Ok(())
}
