//! Just enough SVG for the charts.

pub const INK: &str = "#24292f";
pub const FAINT: &str = "#d8dee4";
/// Told apart with any common colour blindness.
pub const COLOURS: [&str; 4] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"];

pub type Point = (f64, f64);

pub struct Svg(String);

impl Svg {
    pub fn new(width: f64, height: f64) -> Self {
        let mut svg = Self(format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' height='{height}' \
             font-family='DejaVu Sans, Verdana, sans-serif' fill='{INK}'>\n"
        ));
        svg.rectangle((0.0, 0.0), (width, height), "white");
        svg
    }

    pub fn rectangle(&mut self, (x, y): Point, (width, height): Point, fill: &str) {
        self.0 += &format!(
            "<rect x='{x:.1}' y='{y:.1}' width='{width:.1}' height='{height:.1}' fill='{fill}'/>\n"
        );
    }

    pub fn dot(&mut self, (x, y): Point, radius: f64, fill: &str) {
        self.0 += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='{radius}' fill='{fill}'/>\n");
    }

    pub fn line(&mut self, points: &[Point], width: f64, stroke: &str) {
        let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.0 += &format!(
            "<polyline points='{}' fill='none' stroke='{stroke}' stroke-width='{width}'/>\n",
            points.join(" ")
        );
    }

    /// `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, (x, y): Point, size: u8, anchor: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        self.0 += &format!(
            "<text x='{x:.1}' y='{y:.1}' font-size='{size}' text-anchor='{anchor}'>{text}</text>\n"
        );
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
