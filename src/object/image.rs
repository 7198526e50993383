//! The technical facts of an image, as its file stores it.

/// The size of an image, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Size {
    /// Makes a size from a width and a height.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    /// Returns the number of pixels.
    pub fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// Returns the shape in which an upright image of this size should be shown.
    ///
    /// Where `master` has unequal resolutions, as a fax has, the coarser side is stretched.
    pub fn as_seen(self, master: Option<&ImageFacts>) -> Self {
        let aspect = master.map_or(1.0, ImageFacts::upright_pixel_aspect);
        let stretch = |side: u32, factor: f64| (f64::from(side) * factor.max(1.0)).round() as u32;

        Self::new(stretch(self.width, aspect), stretch(self.height, 1.0 / aspect))
    }

    /// Returns the size with width and height swapped.
    pub fn transposed(self) -> Self {
        Self::new(self.height, self.width)
    }
}

/// What a file's header says about one image. An optional fact is there only if the file states it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ImageFacts {
    /// The size as stored, before the orientation is applied.
    pub size: Size,
    /// The depth of each sample of a pixel, including any alpha.
    pub bits: Vec<u16>,
    /// The colour model, as MIX names it.
    pub colour_space: String,
    /// The name of the compression scheme.
    pub compression: String,
    /// The order of the bytes in the file's numbers.
    pub byte_order: Option<ByteOrder>,
    /// The name of the embedded colour profile.
    pub icc_description: Option<String>,
    /// How finely the original was sampled.
    pub resolution: Option<Resolution>,
    /// How the stored image must be turned to be upright.
    pub orientation: Option<Orientation>,
    /// The maker of the scanner or camera.
    pub scanner_make: Option<String>,
    /// The model of the scanner or camera.
    pub scanner_model: Option<String>,
    /// The program that wrote the file.
    pub software: Option<String>,
    /// When the image was made, in the device's local time.
    pub captured: Option<jiff::civil::DateTime>,
}

impl ImageFacts {
    /// Returns the width of a pixel over its height, once the image is upright.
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

/// Whether a file stores the low or the high byte of a number first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// Returns the byte order as MIX names it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Little => "little endian",
            Self::Big => "big endian",
        }
    }
}

/// How many pixels an image has to a unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    /// The resolution across, as a numerator and a denominator.
    pub x: (u64, u64),
    /// The resolution down, as a numerator and a denominator.
    pub y: (u64, u64),
    /// The unit of length.
    pub unit: ResolutionUnit,
}

/// The unit of length that a resolution counts by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResolutionUnit {
    /// The numbers give only the shape of a pixel.
    None,
    Inch,
    Centimetre,
}

impl Resolution {
    /// Makes a resolution, unless the numbers say nothing: a zero, or square pixels of no stated
    /// size.
    pub fn new(x: (u64, u64), y: (u64, u64), unit: ResolutionUnit) -> Option<Self> {
        let has_zero = [x.0, x.1, y.0, y.1].contains(&0);
        let is_only_square = unit == ResolutionUnit::None && x == y;

        if has_zero || is_only_square { None } else { Some(Self { x, y, unit }) }
    }

    /// Makes a resolution from pixels to the metre, as PNG and BMP state it.
    pub fn per_metre(x: u32, y: u32) -> Option<Self> {
        Self::new((x.into(), 100), (y.into(), 100), ResolutionUnit::Centimetre)
    }

    /// Returns the pixels to the inch, across and down, if the resolution has a unit.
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

/// An orientation as TIFF and EXIF number it, from 1 to 8.
///
/// To make an image upright, first flip it as this says, and then transpose it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orientation(u8);

impl Orientation {
    /// The orientation of an image that is stored as it should be seen.
    pub const UPRIGHT: Self = Self(1);

    /// Takes the value of an orientation tag, if it is a valid one.
    pub fn new(value: u64) -> Option<Self> {
        if (1..=8).contains(&value) { Some(Self(value as u8)) } else { None }
    }

    /// Returns the value of the tag.
    pub fn value(self) -> u8 {
        self.0
    }

    /// Whether left and right must be swapped.
    pub fn flips_columns(self) -> bool {
        matches!(self.0, 2 | 3 | 7 | 8)
    }

    /// Whether top and bottom must be swapped.
    pub fn flips_rows(self) -> bool {
        matches!(self.0, 3 | 4 | 6 | 7)
    }

    /// Whether rows must become columns.
    pub fn transposes(self) -> bool {
        self.0 >= 5
    }
}
