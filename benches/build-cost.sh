#!/usr/bin/env bash
# What rpl adds to an application's build time and size. Downloads are not timed.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset CARGO_TARGET_DIR
export CARGO_INCREMENTAL=0
TIMEFORMAT='%1R s (%1U s of processor time)'

# Makes and enters a crate with one dependency. Its main.rs is read from standard input.
application() {
    mkdir -p "$work/$1/src" "$work/$1/templates"
    cd "$work/$1"
    printf '[package]\nname = "app"\nedition = "2024"\n[dependencies]\n%s\n[profile.release]\nstrip = true\n' "$2" >Cargo.toml
    cat >src/main.rs
    cargo fetch --quiet
}

build() {
    printf '%-44s' "$1"
    time cargo build --quiet "${@:2}"
}

size() {
    printf '%-44s%s kB\n' "$1" $(($(wc -c <target/release/app) / 1000))
}

# So many tags, with 250 kB of text and one chain of 150 branches for each 3,000.
long_template() {
    for ((chain = 0; chain < $1 / 3000; chain++)); do
        echo '<#if points == 0>none'
        for ((n = 1; n < 150; n++)); do echo "<#elseif points == $n>level $chain.$n"; done
        echo '</#if>'
        for ((n = 0; n < 570; n++)); do
            printf '<#assign total = points + %d><#if total gt 300><td class="c%d">${name?html} has ${total?string("0.00")}</#if>%0320d</td>\n' $n $n $((chain * 570 + n))
        done
    done
}

application plain '' <<<'fn main() { println!("Hello {}!", std::env::args().count()); }'
cargo build --quiet --release
size 'no template engine, stripped'

application askama 'askama = "0.16"' <<'RUST'
#[derive(askama::Template)]
#[template(source = "Hello {{ name }}!", ext = "html")]
struct Hello { name: String }
fn main() { println!("{}", askama::Template::render(&Hello { name: "Ada".into() }).unwrap()); }
RUST
build 'askama, clean debug build'

application rpl "rpl = { path = \"$root\" }" <<'RUST'
#[derive(rpl::Record)]
struct Person { name: String, points: usize }
rpl::include_template!(Hello: Person = "hello.htm", allow = [unescaped_text]);
fn main() {
    let person = Person { name: "Ada".into(), points: std::env::args().count() };
    println!("{}", rpl::Template::render(&Hello, &person, &rpl::Context::default()).unwrap());
}
RUST
echo 'Hello ${name?html}!' >templates/hello.htm
build 'rpl, clean debug build'
build 'rpl, clean release build' --release
size 'rpl, stripped'

for use in '${points?string("0.00")} ${.now?string("d MMM")}' '<#setting locale="de_DE">${points}' \
    '<#setting time_zone="Asia/Tokyo">${.now?string("HH")}' '${name?replace("a+", "b", "r")}'; do
    echo "$use" >templates/hello.htm
    cargo build --quiet --release
    size "  with ${use:0:34}"
done

for tags in 3000 12000; do
    long_template $tags >templates/hello.htm
    build "$tags tags in $(($(wc -c <templates/hello.htm) / 1000)) kB, debug"
    build "$tags tags, release" --release
    target/debug/app | cmp - <(target/release/app)
done
