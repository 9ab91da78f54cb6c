//! E-mail addresses.

/// The address alone, from "Name <address>" or "mailto:address". `id` is in lower case.
pub(super) fn parse(id: &str) -> Option<String> {
    let bracketed = id.strip_suffix('>').and_then(|id| id.rsplit_once('<'));
    let address = bracketed.map_or(id, |(_, address)| address.trim());
    let link = address.strip_prefix("mailto:");
    let (user, host) = link.unwrap_or(address).split_once('@')?;
    let host = match (link, host.split_once('?')) {
        (Some(_), Some((host, _subject))) => host,
        _ => host,
    };
    let is_address = [user, host]
        .iter()
        .all(|part| !part.is_empty() && !part.contains(' '));
    // In capitals "ß" is "SS". Domains with the two spellings have different owners.
    is_address.then(|| format!("{}@{host}", user.replace('ß', "ss")))
}
