use rpl::Record;

#[derive(Record)]
struct Point(u32, u32);

#[derive(Record)]
enum Payment {
    Cash,
    Card { number: String },
}

#[derive(Record)]
union Bits {
    whole: u32,
}

fn main() {}
