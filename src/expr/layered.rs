//! Maps that are cheap to copy and change a little, as each claim does with its file's names.

use std::collections::BTreeMap;
use std::ops::RangeBounds;
use std::sync::Arc;

use super::Name;

#[derive(Clone, Debug)]
pub struct Layered<K, V> {
    shared: Arc<BTreeMap<K, V>>,
    /// Changes made while `shared` had other owners. `None` hides a shared entry.
    own: BTreeMap<K, Option<V>>,
}

impl<K, V> Default for Layered<K, V> {
    fn default() -> Self {
        Self { shared: Arc::default(), own: BTreeMap::new() }
    }
}

impl<K: Ord + Clone, V: Clone> Layered<K, V> {
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: std::borrow::Borrow<Q>,
    {
        self.own.get(key).map_or_else(|| self.shared.get(key), Option::as_ref)
    }

    /// Sets an entry, or with `None` removes it.
    pub fn set(&mut self, key: K, value: Option<V>) {
        match (Arc::get_mut(&mut self.shared).filter(|_| self.own.is_empty()), value) {
            (Some(shared), Some(value)) => drop(shared.insert(key, value)),
            (Some(shared), None) => drop(shared.remove(&key)),
            (None, value) => drop(self.own.insert(key, value)),
        }
    }

    /// The entries whose keys are in the range, in order.
    pub fn range<R: RangeBounds<K> + Clone>(&self, range: R) -> impl Iterator<Item = (&K, &V)> + use<'_, K, V, R> {
        let shared = self.shared.range(range.clone()).map(|(key, value)| (key, Some(value)));
        let mut entries: BTreeMap<_, _> = shared.collect();
        entries.extend(self.own.range(range).map(|(key, value)| (key, value.as_ref())));
        entries.into_iter().filter_map(|(key, value)| Some((key, value?)))
    }

    pub fn include(&mut self, other: &Self) {
        other.range(..).for_each(|(key, value)| self.set(key.clone(), Some(value.clone())));
    }
}

/// A set of names.
#[derive(Clone, Debug, Default)]
pub struct Names(Layered<Name, ()>);

impl Names {
    pub fn contains(&self, name: &str) -> bool {
        self.0.get(name).is_some()
    }

    /// Adds a name, and says whether it is new.
    pub fn insert(&mut self, name: Name) -> bool {
        let new = !self.contains(&name);
        self.0.set(name, Some(()));
        new
    }

    pub fn remove(&mut self, name: &Name) {
        self.0.set(name.clone(), None);
    }

    pub fn extend(&mut self, names: impl IntoIterator<Item = Name>) {
        names.into_iter().for_each(|name| self.0.set(name, Some(())));
    }

    pub fn iter(&self) -> impl Iterator<Item = &Name> {
        self.0.range(..).map(|(name, ())| name)
    }
}
