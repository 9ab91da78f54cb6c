//! The kinds of phone that an advertisement tells apart.

/// Whose advertisement it is. It only decides who dials first, so a wrong guess costs seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advertiser {
    /// The radio cannot tell.
    #[default]
    Unknown,
    /// It holds a transmit power level, which iOS adds and no other radio of nsum does.
    Iphone,
    /// It holds none.
    Other,
}
