//! Time zones.

/// A time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Zone(&'static str);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Offset {
    pub standard: i32,
    pub saving: i32,
}

impl Offset {
    pub fn total(self) -> i64 {
        (self.standard + self.saving).into()
    }
}

impl Zone {
    /// Coordinated Universal Time.
    pub const UTC: Self = Self("UTC");
    /// Greenwich Mean Time.
    pub const GMT: Self = Self("GMT");

    /// The zone with this id.
    pub fn parse(id: &str) -> Option<Self> {
        [Self::UTC, Self::GMT].into_iter().find(|zone| zone.0 == id)
    }

    pub(super) fn offset(&self, _instant: i64) -> Offset {
        Offset::default()
    }

    pub(super) fn instant(&self, wall: i64) -> i64 {
        wall
    }
}
