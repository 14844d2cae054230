//! What a model's description says may stand at a place in a scenario. Debug builds check each read against it.

use super::{Field, Kind};

/// What a read asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Number,
    Text,
    List,
    /// An object that maps values to their probabilities.
    Probabilities,
}

#[derive(Clone)]
pub enum Expected<'a> {
    /// Nothing is checked: the value has not been validated, or this is a release build.
    Anything,
    /// Different variants may give one key different shapes. An empty list means that the place does not exist.
    AnyOf(Vec<Shape<'a>>),
}

#[derive(Clone, Copy)]
pub enum Shape<'a> {
    Object(&'a [Field]),
    Field(&'a Field),
    /// An entry of a list or of a table of names, which no field describes by itself.
    Entry(Type),
}

/// The fields called `key`, in any variant.
fn fields_called<'a>(fields: &'a [Field], key: &str) -> Vec<Shape<'a>> {
    let within = |field: &'a Field| match &field.kind {
        Kind::OneOf { variants } => variants.iter().flat_map(|variant| fields_called(&variant.fields, key)).collect(),
        _ if field.key == key => vec![Shape::Field(field)],
        _ => Vec::new(),
    };
    fields.iter().flat_map(within).collect()
}

impl<'a> Shape<'a> {
    fn at(self, key: &str) -> Vec<Self> {
        match self {
            Self::Object(fields) => fields_called(fields, key),
            Self::Field(field) => match &field.kind {
                Kind::Group { fields } => fields_called(fields, key),
                Kind::Parameters => vec![Self::Entry(Type::Number)],
                Kind::Assignments => vec![Self::Entry(Type::Number), Self::Entry(Type::Text)],
                _ => Vec::new(),
            },
            Self::Entry(_) => Vec::new(),
        }
    }

    fn item(self) -> Option<Self> {
        match self {
            Self::Field(field) => match &field.kind {
                Kind::List { fields, .. } => Some(Self::Object(fields)),
                Kind::Numbers(_) => Some(Self::Entry(Type::Number)),
                Kind::Matrix(_) => Some(Self::Entry(Type::List)),
                Kind::Names { .. } => Some(Self::Entry(Type::Text)),
                _ => None,
            },
            Self::Entry(Type::List) => Some(Self::Entry(Type::Number)),
            _ => None,
        }
    }

    fn allows(self, wanted: Type) -> bool {
        match self {
            Self::Object(_) => false,
            Self::Entry(held) => held == wanted,
            Self::Field(field) => match (&field.kind, wanted) {
                (Kind::Numbers(_), Type::Number) => field.along.is_some_and(|along| along.allows_one),
                (Kind::Number(_) | Kind::Expression, Type::Number)
                | (Kind::Text { .. } | Kind::Choice { .. } | Kind::Expression, Type::Text)
                | (Kind::Numbers(_) | Kind::Matrix(_) | Kind::Names { .. } | Kind::List { .. }, Type::List)
                | (Kind::Pmf { .. } | Kind::Times, Type::Probabilities) => true,
                _ => false,
            },
        }
    }
}

impl<'a> Expected<'a> {
    pub fn object(fields: &'a [Field]) -> Self {
        if cfg!(debug_assertions) { Self::AnyOf(vec![Shape::Object(fields)]) } else { Self::Anything }
    }

    /// The shapes to check against. In a release build this is always `None`, so the checks compile to nothing.
    fn shapes(&self) -> Option<&[Shape<'a>]> {
        match self {
            Self::AnyOf(shapes) if cfg!(debug_assertions) => Some(shapes),
            _ => None,
        }
    }

    pub fn at(&self, key: &str) -> Self {
        let Some(shapes) = self.shapes() else { return Self::Anything };
        Self::AnyOf(shapes.iter().flat_map(|shape| shape.at(key)).collect())
    }

    pub fn item(&self) -> Self {
        let Some(shapes) = self.shapes() else { return Self::Anything };
        Self::AnyOf(shapes.iter().filter_map(|shape| shape.item()).collect())
    }

    pub fn is_anything(&self) -> bool {
        self.shapes().is_none()
    }

    pub fn exists(&self) -> bool {
        self.shapes().is_none_or(|shapes| !shapes.is_empty())
    }

    pub fn allows(&self, wanted: Type) -> bool {
        self.shapes().is_none_or(|shapes| shapes.iter().any(|shape| shape.allows(wanted)))
    }
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use crate::form::{Field, Node, Number};
    use serde_json::json;

    fn read<T>(read: impl Fn(&Node) -> T) -> T {
        let rate = Field::number("rate", "Rate", Number::POSITIVE, 1.0);
        let capacity = Field::number("capacity", "Capacity", Number::POSITIVE, 1.0).optional("none");
        read(&Node::validated(&json!({"rate": 2}), &[rate, capacity]))
    }

    #[test]
    fn described_fields_are_read() {
        assert_eq!(read(|node| [node.at("rate").number(), node.at("capacity").number_or(7.0)]), [2.0, 7.0]);
    }

    #[test]
    #[should_panic(expected = "/raet is not a described field")]
    fn a_mistyped_key_fails() {
        read(|node| node.get("raet").is_some());
    }

    #[test]
    #[should_panic(expected = "/rate is not described as Text")]
    fn a_read_of_the_wrong_type_fails() {
        read(|node| node.at("rate").word().len());
    }

    #[test]
    #[should_panic(expected = "/capacity holds no number")]
    fn an_optional_number_needs_a_default() {
        read(|node| node.at("capacity").number());
    }
}
