//! Maps and profiles.

use super::error::FfiResult;
use super::list::{FfiItemList, FfiListOptions};
use super::numbers::{checked, count};
use super::profile_builder::{FfiProfileStep, apply};
use crate::error::Result;
use crate::map::{Element, Map, Profile};

#[derive(uniffi::Object)]
pub struct FfiMap(pub(super) Map);

#[uniffi::export]
impl FfiMap {
    #[uniffi::constructor]
    pub fn wordnet() -> FfiResult<Self> {
        Ok(Self(Map::wordnet()))
    }

    /// Is exported by every build, so that all have the same glue.
    #[uniffi::constructor]
    pub fn interests() -> FfiResult<Self> {
        #[cfg(feature = "interests")]
        return Ok(Self(Map::interests()));
        #[cfg(not(feature = "interests"))]
        Err(super::error::FfiError::not_included("interests map"))
    }

    #[uniffi::constructor]
    pub fn exact() -> FfiResult<Self> {
        Ok(Self(Map::exact()))
    }

    /// Is exported by every build, like `interests`.
    #[uniffi::constructor]
    pub fn exact_in_region(region: String) -> FfiResult<Self> {
        #[cfg(feature = "regions")]
        return Ok(Self(Map::exact_in_region(&region)?));
        #[cfg(not(feature = "regions"))]
        {
            drop(region);
            Err(super::error::FfiError::not_included("numbering plans"))
        }
    }

    #[uniffi::constructor]
    pub fn grid() -> FfiResult<Self> {
        Ok(Self(Map::grid()))
    }

    #[uniffi::constructor]
    pub fn from_table(table: String) -> FfiResult<Self> {
        Ok(Self(Map::from_table(&table)?))
    }

    /// Each entry is a word with its integers.
    #[uniffi::constructor]
    pub fn from_entries(entries: Vec<FfiElement>) -> FfiResult<Self> {
        let entry = |FfiElement { text, integers }| {
            let integers = integers
                .into_iter()
                .map(|integer| checked("integer", integer));
            Ok((text, integers.collect::<Result<Vec<u64>>>()?))
        };
        let entries = entries.into_iter().map(entry).collect::<Result<Vec<_>>>()?;
        Ok(Self(Map::from_entries(entries)?))
    }

    #[uniffi::constructor]
    pub fn from_bytes(bytes: Vec<u8>) -> FfiResult<Self> {
        Ok(Self(Map::from_bytes(bytes)?))
    }

    #[uniffi::constructor]
    pub fn open(path: String) -> FfiResult<Self> {
        Ok(Self(Map::open(path)?))
    }

    /// The same map, which outlives the closing of this object.
    pub fn share(&self) -> FfiResult<Self> {
        Ok(Self(self.0.clone()))
    }

    pub fn id(&self) -> FfiResult<String> {
        Ok(self.0.id().to_string())
    }

    pub fn to_bytes(&self) -> FfiResult<Vec<u8>> {
        Ok(self.0.to_bytes()?)
    }

    pub fn items(&self, items: Vec<String>) -> FfiResult<FfiProfile> {
        Ok(FfiProfile(self.0.items(items)?))
    }

    pub fn text(&self, text: String) -> FfiResult<FfiProfile> {
        Ok(FfiProfile(self.0.text(&text)?))
    }

    pub fn read_list(&self, bytes: Vec<u8>, options: FfiListOptions) -> FfiResult<FfiItemList> {
        Ok(self.0.read_list(&bytes, &options)?.into())
    }

    /// Takes the calls that a facade's `ProfileBuilder` has collected.
    pub fn build_profile(&self, steps: Vec<FfiProfileStep>) -> FfiResult<FfiProfile> {
        let builder = steps.into_iter().try_fold(self.0.profile(), apply)?;
        Ok(FfiProfile(builder.build()?))
    }
}

#[derive(uniffi::Object)]
pub struct FfiProfile(pub(super) Profile);

#[uniffi::export]
impl FfiProfile {
    pub fn map(&self) -> FfiResult<String> {
        Ok(self.0.map().to_string())
    }

    pub fn elements(&self) -> FfiResult<Vec<FfiElement>> {
        let element = |element: &Element| FfiElement {
            text: element.text().to_owned(),
            integers: element.integers().iter().copied().map(count).collect(),
        };
        Ok(self.0.elements().iter().map(element).collect())
    }

    pub fn ignored(&self) -> FfiResult<Vec<String>> {
        Ok(self.0.ignored().to_vec())
    }
}

#[derive(uniffi::Record)]
pub struct FfiElement {
    text: String,
    integers: Vec<i64>,
}
