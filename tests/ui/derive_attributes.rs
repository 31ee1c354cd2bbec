use rpl::Record;

#[derive(Record)]
#[rpl(rename_all = "Title Case")]
struct Order {
    #[rpl(flatten)]
    id: u32,
    #[rpl(rename = "id")]
    number: u32,
    #[rpl(skip, skip)]
    secret: u32,
}

#[derive(Record)]
struct Orders {
    all: Vec<Order>,
}

fn main() {}
