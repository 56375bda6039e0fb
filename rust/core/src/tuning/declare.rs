//! The syntax in which a stage's constants are written.

/// Declares a struct and its one constant value together, so that each field's comment, type and
/// value stand in one place.
macro_rules! tuning {
    (
        $(#[$about:meta])*
        pub const $constant:ident: $name:ident {
            $($(#[$comment:meta])+ $field:ident: $kind:ty = $value:expr,)+
        }
    ) => {
        $(#[$about])*
        pub struct $name {
            $($(#[$comment])+ pub $field: $kind,)+
        }

        pub const $constant: $name = $name { $($field: $value,)+ };
    };
}

pub(super) use tuning;
