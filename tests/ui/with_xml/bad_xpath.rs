rpl::include_template!(BadXpath: () = source "${parsexml('<a/>')['a/b[1']}");

fn main() {}
