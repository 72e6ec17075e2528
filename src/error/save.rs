//! Why `otom.load` refuses a table.

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum SaveError {
    #[error("the table is not an otom save: it has no field 'otom_format'")]
    NoSave,
    #[error("the save has format {0}, which needs a newer otom")]
    NewerFormat(i64),
    #[error("damaged otom save: {0}")]
    Damaged(Damage),
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Damage {
    #[error("the field '{0}' is missing or wrong")]
    Field(&'static str),
    #[error("'{list}' has {len} items, but 'size' is {size}")]
    Length { list: &'static str, len: usize, size: usize },
    #[error("'{list}' has a hole at item {index}")]
    Hole { list: &'static str, index: i64 },
    #[error("item {index} of '{list}' is not one that otom.save writes")]
    Item { list: &'static str, index: i64 },
    #[error("pair {0} repeats a key or a value")]
    Repeat(usize),
    #[error("'{0}' is too low for the ids in use")]
    NextIdTooLow(&'static str),
    #[error("an enum must be frozen, and its names must be strings")]
    Enum,
}

impl From<Damage> for super::Error {
    fn from(damage: Damage) -> Self {
        SaveError::Damaged(damage).into()
    }
}
