//! Writes the technical facts of an image as MIX 2.0, and reads them back.

use super::elements::with_values;
use crate::object::{
    ByteOrder, Element, File, ImageFacts, Orientation, Resolution, ResolutionUnit, Size,
};
use crate::xml::ns;

/// MIX's terms for the orientations 1 to 8 of TIFF and Exif.
const ORIENTATIONS: [&str; 8] = [
    "normal*",
    "normal, image flipped",
    "normal, rotated 180°",
    "normal, image flipped, rotated 180°",
    "normal, image flipped, rotated cw 90°",
    "normal, rotated ccw 90°",
    "normal, image flipped, rotated ccw 90°",
    "normal, rotated cw 90°",
];

/// MIX's term for each unit of resolution.
const UNITS: [(ResolutionUnit, &str); 3] = [
    (ResolutionUnit::None, "no absolute unit of measurement"),
    (ResolutionUnit::Inch, "in."),
    (ResolutionUnit::Centimetre, "cm"),
];

// The paths, below `mix`, of the values that are both written and read.

const BYTE_ORDER: &str = "BasicDigitalObjectInformation/byteOrder";
const COMPRESSION: &str = "BasicDigitalObjectInformation/Compression/compressionScheme";
const WIDTH: &str = "BasicImageInformation/BasicImageCharacteristics/imageWidth";
const HEIGHT: &str = "BasicImageInformation/BasicImageCharacteristics/imageHeight";
const COLOUR_SPACE: &str =
    "BasicImageInformation/BasicImageCharacteristics/PhotometricInterpretation/colorSpace";
const PROFILE: &str = "BasicImageInformation/BasicImageCharacteristics/PhotometricInterpretation/ColorProfile/IccProfile/iccProfileName";
const CAPTURED: &str = "ImageCaptureMetadata/GeneralCaptureInformation/dateTimeCreated";
const MAKE: &str = "ImageCaptureMetadata/ScannerCapture/scannerManufacturer";
const MODEL: &str = "ImageCaptureMetadata/ScannerCapture/ScannerModel/scannerModelName";
const SOFTWARE: &str =
    "ImageCaptureMetadata/ScannerCapture/ScanningSystemSoftware/scanningSoftwareName";
const ORIENTATION: &str = "ImageCaptureMetadata/orientation";
const UNIT: &str = "ImageAssessmentMetadata/SpatialMetrics/samplingFrequencyUnit";

/// The paths of the horizontal and the vertical resolution, each of which is a fraction.
const FREQUENCIES: [&str; 4] = [
    "ImageAssessmentMetadata/SpatialMetrics/xSamplingFrequency/numerator",
    "ImageAssessmentMetadata/SpatialMetrics/xSamplingFrequency/denominator",
    "ImageAssessmentMetadata/SpatialMetrics/ySamplingFrequency/numerator",
    "ImageAssessmentMetadata/SpatialMetrics/ySamplingFrequency/denominator",
];

/// The path of the bit depth, which is repeated for each sample of a pixel.
const BITS: &str = "ImageAssessmentMetadata/ImageColorEncoding/BitsPerSample/bitsPerSampleValue";

/// Makes the `mix` element for one image of a file. The schema fixes the order of the values.
pub(super) fn write(file: &File, image: &ImageFacts) -> Element {
    let mut values = vec![
        ("BasicDigitalObjectInformation/fileSize", Some(file.size.to_string())),
        ("BasicDigitalObjectInformation/FormatDesignation/formatName", Some(file.mime.clone())),
        (BYTE_ORDER, image.byte_order.map(|order| order.name().to_owned())),
        (COMPRESSION, Some(image.compression.clone())),
        (WIDTH, Some(image.size.width.to_string())),
        (HEIGHT, Some(image.size.height.to_string())),
        (COLOUR_SPACE, Some(image.colour_space.clone())),
        (PROFILE, image.icc_description.clone()),
        (CAPTURED, image.captured.map(|time| time.to_string())),
        (MAKE, image.scanner_make.clone()),
        (MODEL, image.scanner_model.clone()),
        (SOFTWARE, image.software.clone()),
        (ORIENTATION, image.orientation.map(orientation_term)),
    ];

    if let Some(Resolution { x, y, unit }) = image.resolution {
        let numbers = [x.0, x.1, y.0, y.1].map(|number| Some(number.to_string()));

        values.push((UNIT, unit_term(unit)));
        values.extend(FREQUENCIES.into_iter().zip(numbers));
    }

    values.extend(image.bits.iter().map(|bits| (BITS, Some(bits.to_string()))));
    values.push((
        "ImageAssessmentMetadata/ImageColorEncoding/BitsPerSample/bitsPerSampleUnit",
        Some("integer".to_owned()),
    ));
    values.push((
        "ImageAssessmentMetadata/ImageColorEncoding/samplesPerPixel",
        Some(image.bits.len().to_string()),
    ));

    with_values(Element::new(ns::MIX, "mix"), values)
}

/// Reads a `mix` element. Returns `None` for any other element, and if an essential value is
/// missing.
pub(super) fn read(mix: &Element) -> Option<ImageFacts> {
    let width = value_at(mix, WIDTH)?.parse().ok()?;
    let height = value_at(mix, HEIGHT)?.parse().ok()?;

    Some(ImageFacts {
        size: Size::new(width, height),
        bits: read_bits(mix)?,
        colour_space: value_at(mix, COLOUR_SPACE)?,
        compression: value_at(mix, COMPRESSION)?,
        byte_order: read_byte_order(mix),
        icc_description: value_at(mix, PROFILE),
        resolution: read_resolution(mix),
        orientation: read_orientation(mix),
        scanner_make: value_at(mix, MAKE),
        scanner_model: value_at(mix, MODEL),
        software: value_at(mix, SOFTWARE),
        captured: value_at(mix, CAPTURED).and_then(|time| time.parse().ok()),
    })
}

fn orientation_term(orientation: Orientation) -> String {
    ORIENTATIONS[usize::from(orientation.value() - 1)].to_owned()
}

fn unit_term(unit: ResolutionUnit) -> Option<String> {
    UNITS.iter().find(|(known, _)| *known == unit).map(|(_, term)| (*term).to_owned())
}

/// Reads the bit depth of each sample.
fn read_bits(mix: &Element) -> Option<Vec<u16>> {
    let (parent, name) = BITS.rsplit_once('/')?;
    let depths = mix.find(parent)?.children(name);

    Some(depths.filter_map(|depth| depth.text().parse().ok()).collect())
}

fn read_byte_order(mix: &Element) -> Option<ByteOrder> {
    let stated = value_at(mix, BYTE_ORDER)?;

    [ByteOrder::Little, ByteOrder::Big].into_iter().find(|order| order.name() == stated)
}

fn read_resolution(mix: &Element) -> Option<Resolution> {
    let [x_numerator, x_denominator, y_numerator, y_denominator] =
        FREQUENCIES.map(|path| value_at(mix, path)?.parse().ok());
    let stated_unit = value_at(mix, UNIT)?;
    let (unit, _) = UNITS.into_iter().find(|(_, term)| *term == stated_unit)?;

    Resolution::new((x_numerator?, x_denominator?), (y_numerator?, y_denominator?), unit)
}

fn read_orientation(mix: &Element) -> Option<Orientation> {
    let stated = value_at(mix, ORIENTATION)?;
    let (_, value) = ORIENTATIONS.into_iter().zip(1..).find(|(term, _)| *term == stated)?;

    Orientation::new(value)
}

/// Returns the text at a path exactly as it was written, with all its white space.
fn value_at(mix: &Element, path: &str) -> Option<String> {
    mix.find(path).map(|leaf| leaf.raw_text().into_owned())
}
