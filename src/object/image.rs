//! The technical facts of a picture, as its file stores it.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    pub fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// For the upright picture of `master`. Where that has unequal resolutions, the coarser side
    /// is stretched.
    pub fn as_seen(self, master: Option<&ImageFacts>) -> Self {
        let aspect = master.map_or(1.0, ImageFacts::upright_pixel_aspect);
        let stretch = |side: u32, by: f64| (f64::from(side) * by.max(1.0)).round() as u32;
        Self::new(stretch(self.width, aspect), stretch(self.height, 1.0 / aspect))
    }

    pub fn transposed(self) -> Self {
        Self::new(self.height, self.width)
    }
}

/// Each optional fact is there only where the file states it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ImageFacts {
    /// Before the orientation is applied.
    pub size: Size,
    /// The depth of each sample of a pixel, alpha included.
    pub bits: Vec<u16>,
    pub colour_space: String,
    pub compression: String,
    pub byte_order: Option<ByteOrder>,
    pub icc_description: Option<String>,
    pub resolution: Option<Resolution>,
    pub orientation: Option<Orientation>,
    pub scanner_make: Option<String>,
    pub scanner_model: Option<String>,
    pub software: Option<String>,
    pub captured: Option<jiff::civil::DateTime>,
}

impl ImageFacts {
    /// The width of a pixel over its height, once the picture is upright.
    pub fn upright_pixel_aspect(&self) -> f64 {
        let aspect = self.resolution.map_or(1.0, |resolution| {
            let (x, y) = resolution.per_unit();
            y / x
        });
        // Scanners state 300 x 299.99 for square pixels, and a broken tag can state anything.
        if (aspect - 1.0).abs() < 0.005 || !(0.125..=8.0).contains(&aspect) {
            1.0
        } else if self.orientation.is_some_and(Orientation::transposes) {
            1.0 / aspect
        } else {
            aspect
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// MIX's term.
    pub fn name(self) -> &'static str {
        match self {
            Self::Little => "little endian",
            Self::Big => "big endian",
        }
    }
}

/// Pixels to the unit across and down, each as a numerator and a denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    pub x: (u64, u64),
    pub y: (u64, u64),
    pub unit: ResolutionUnit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResolutionUnit {
    /// The numbers give only the shape of a pixel.
    None,
    Inch,
    Centimetre,
}

impl Resolution {
    /// None where the numbers say nothing: a zero, or square pixels of no stated size.
    pub fn new(x: (u64, u64), y: (u64, u64), unit: ResolutionUnit) -> Option<Self> {
        let empty = [x.0, x.1, y.0, y.1].contains(&0) || (unit == ResolutionUnit::None && x == y);
        (!empty).then_some(Self { x, y, unit })
    }

    pub fn per_metre(x: u32, y: u32) -> Option<Self> {
        Self::new((x.into(), 100), (y.into(), 100), ResolutionUnit::Centimetre)
    }

    /// Pixels to the inch across and down.
    pub fn dpi(self) -> Option<(f64, f64)> {
        let (x, y) = self.per_unit();
        match self.unit {
            ResolutionUnit::None => None,
            ResolutionUnit::Inch => Some((x, y)),
            ResolutionUnit::Centimetre => Some((x * 2.54, y * 2.54)),
        }
    }

    fn per_unit(self) -> (f64, f64) {
        (self.x.0 as f64 / self.x.1 as f64, self.y.0 as f64 / self.y.1 as f64)
    }
}

/// The TIFF and EXIF orientation, 1 to 8. To make a picture upright, flip it as this says, and
/// then transpose it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orientation(u8);

impl Orientation {
    pub const UPRIGHT: Self = Self(1);

    pub fn new(value: u64) -> Option<Self> {
        (1..=8).contains(&value).then_some(Self(value as u8))
    }

    pub fn value(self) -> u8 {
        self.0
    }

    pub fn flips_columns(self) -> bool {
        matches!(self.0, 2 | 3 | 7 | 8)
    }

    pub fn flips_rows(self) -> bool {
        matches!(self.0, 3 | 4 | 6 | 7)
    }

    pub fn transposes(self) -> bool {
        self.0 >= 5
    }
}
