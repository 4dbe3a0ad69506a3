//! The numbers by which readers name things. Each kind has a type of its own, so that they cannot be mixed up.

/// Declares a type for one kind of number. It is printed and saved as the plain number.
macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub u32);

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                self.0.fmt(out)
            }
        }
    };
}

/// Declares a type for the positions in one table, which start at 0.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        crate::trace::id_type! { $(#[$doc])* $name }

        impl $name {
            #[inline(always)]
            pub fn at(index: usize) -> $name {
                $name(index as u32)
            }

            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

pub(crate) use {id_type, index_type};
