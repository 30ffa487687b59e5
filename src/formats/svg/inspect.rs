//! A look at the XML before usvg has it, for what usvg would drop without a word or expand without bound.

use std::collections::HashMap;

use usvg::roxmltree::{Document, Node, NodeId};

use super::sheets;
use crate::formats::ReadError;
use crate::formats::limits::{Allowance, MAX_NESTING};
use crate::formats::report::Report;

const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
/// What an element costs in memory, counted in points.
const ELEMENT_COST: usize = 8;

/// Bounds what the entities of a document type could expand to, before the XML parser expands them.
pub(super) fn check_entities(text: &str) -> Result<(), ReadError> {
    /// The parser's own limit on references within one entity.
    const NESTED_REFERENCES: usize = 256;
    let mut rest = text;
    let values = std::iter::from_fn(|| {
        let (_, declaration) = rest.split_once("<!ENTITY")?;
        let (quote, opened) = declaration[declaration.find(['"', '\''])?..].split_at(1);
        let (value, after) = opened.split_once(quote)?;
        rest = after;
        Some(value)
    });
    let (longest, nests) =
        values.fold((0, false), |(longest, nests), value| (value.len().max(longest), nests || value.contains('&')));
    let bytes =
        text.matches('&').count().saturating_mul(longest).saturating_mul(if nests { NESTED_REFERENCES } else { 1 });
    Allowance::for_bytes(text.len()).spend(bytes / size_of::<glam::DVec3>())
}

pub(super) fn inspect(document: &Document, report: &mut Report) -> Result<(), ReadError> {
    let root = document.root_element();
    let mut sizes = Sizes { by_id: HashMap::new(), known: HashMap::new() };
    let mut lines = Lines { text: document.input_text(), at: 0, line: 1 };
    for node in root.descendants().filter(is_svg_element) {
        if let Some(id) = node.attribute("id") {
            sizes.by_id.entry(id).or_insert(node);
        }
        let noun = match node.tag_name().name() {
            "text" => "text element[s]",
            "image" | "foreignObject" => "picture[s]",
            "marker" => "kind[s] of marker, such as an arrowhead",
            "animate" | "animateTransform" | "animateMotion" => "animation[s]",
            "use" if link(node).is_some_and(|link| !link.starts_with('#')) => "reference[s] to other files",
            "path" if node.attribute("d").is_some_and(is_faulty_path) => "path ending[s] after a mistake in `d`",
            _ if node.attribute("transform").is_some_and(is_faulty_transform) => "transform[s] with a mistake",
            _ if has_non_scaling_stroke(node) => "non-scaling effect[s], so strokes scale with their shapes",
            _ => continue,
        };
        report.omit(1, noun, lines.of(node));
    }
    let Size { elements, points, .. } = sizes.of(root, 0)?;
    Allowance::for_bytes(document.input_text().len()).spend(points)?;
    sheets::check(document, elements)
}

fn is_svg_element(node: &Node) -> bool {
    node.is_element() && node.tag_name().namespace().is_none_or(|namespace| namespace == SVG_NAMESPACE)
}

fn link<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == "href").map(|attribute| attribute.value().trim())
}

fn is_faulty_path(data: &str) -> bool {
    data != "none" && svgtypes::PathParser::from(data).any(|segment| segment.is_err())
}

fn is_faulty_transform(text: &str) -> bool {
    text != "none" && text.parse::<svgtypes::Transform>().is_err()
}

fn has_non_scaling_stroke(node: Node) -> bool {
    ["vector-effect", "style"].into_iter().filter_map(|key| node.attribute(key)).any(|it| it.contains("non-scaling"))
}

/// Line numbers for nodes that come in order, in one pass over the text.
struct Lines<'a> {
    text: &'a str,
    at: usize,
    line: usize,
}

impl Lines<'_> {
    fn of(&mut self, node: Node) -> usize {
        let start = node.range().start.max(self.at);
        self.line += self.text[self.at..start].matches('\n').count();
        self.at = start;
        self.line
    }
}

/// What an element holds once every `use` in it has been replaced by a copy.
#[derive(Clone, Copy)]
struct Size {
    elements: usize,
    points: usize,
    height: usize,
}

struct Sizes<'a, 'input> {
    by_id: HashMap<&'a str, Node<'a, 'input>>,
    known: HashMap<NodeId, Size>,
}

impl<'a, 'input> Sizes<'a, 'input> {
    fn of(&mut self, node: Node<'a, 'input>, depth: usize) -> Result<Size, ReadError> {
        let known = self.known.get(&node.id()).copied();
        if depth + known.map_or(1, |size| size.height) > MAX_NESTING {
            let line = node.document().text_pos_at(node.range().start).row as usize;
            let message = format!("elements nest, or refer to each other, over the limit of {MAX_NESTING} levels");
            return Err(ReadError::too_large(message).at(line));
        }
        if let Some(known) = known {
            return Ok(known);
        }
        let target = link(node).filter(|_| node.has_tag_name("use")).and_then(|link| link.strip_prefix('#'));
        let target = target.and_then(|id| self.by_id.get(id)).copied();
        let data = node.attribute("d").or(node.attribute("points")).map_or(0, str::len);
        let mut size = Size { elements: 1, points: ELEMENT_COST + data / 2, height: 1 };
        for child in node.children().filter(is_svg_element).chain(target) {
            let child = self.of(child, depth + 1)?;
            size.elements = size.elements.saturating_add(child.elements);
            size.points = size.points.saturating_add(child.points);
            size.height = size.height.max(child.height + 1);
        }
        self.known.insert(node.id(), size);
        Ok(size)
    }
}
