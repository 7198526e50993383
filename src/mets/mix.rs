//! A picture's facts as MIX 2.0, and back. The schema fixes the order of the elements.

use crate::object::{
    ByteOrder, Element, File, ImageFacts, Orientation, Resolution, ResolutionUnit, Size,
};
use crate::xml::ns;

/// MIX's terms for the orientations 1 to 8.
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

const UNITS: [(ResolutionUnit, &str); 3] = [
    (ResolutionUnit::None, "no absolute unit of measurement"),
    (ResolutionUnit::Inch, "in."),
    (ResolutionUnit::Centimetre, "cm"),
];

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
const FREQUENCIES: [&str; 4] = [
    "ImageAssessmentMetadata/SpatialMetrics/xSamplingFrequency/numerator",
    "ImageAssessmentMetadata/SpatialMetrics/xSamplingFrequency/denominator",
    "ImageAssessmentMetadata/SpatialMetrics/ySamplingFrequency/numerator",
    "ImageAssessmentMetadata/SpatialMetrics/ySamplingFrequency/denominator",
];
const BITS: &str = "ImageAssessmentMetadata/ImageColorEncoding/BitsPerSample/bitsPerSampleValue";

pub(super) fn write(file: &File, image: &ImageFacts) -> Element {
    let mut mix = Element::new(ns::MIX, "mix");
    let mut put =
        |path, text: Option<String>| text.into_iter().for_each(|text| mix.append_at(path, text));
    put("BasicDigitalObjectInformation/fileSize", Some(file.size.to_string()));
    put("BasicDigitalObjectInformation/FormatDesignation/formatName", Some(file.mime.clone()));
    put(BYTE_ORDER, image.byte_order.map(|order| order.name().to_owned()));
    put(COMPRESSION, Some(image.compression.clone()));
    put(WIDTH, Some(image.size.width.to_string()));
    put(HEIGHT, Some(image.size.height.to_string()));
    put(COLOUR_SPACE, Some(image.colour_space.clone()));
    put(PROFILE, image.icc_description.clone());
    put(CAPTURED, image.captured.map(|time| time.to_string()));
    put(MAKE, image.scanner_make.clone());
    put(MODEL, image.scanner_model.clone());
    put(SOFTWARE, image.software.clone());
    put(
        ORIENTATION,
        image
            .orientation
            .map(|orientation| ORIENTATIONS[usize::from(orientation.value() - 1)].to_owned()),
    );
    if let Some(Resolution { x, y, unit }) = image.resolution {
        put(
            UNIT,
            UNITS.iter().find(|(known, _)| *known == unit).map(|(_, term)| (*term).to_owned()),
        );
        FREQUENCIES
            .into_iter()
            .zip([x.0, x.1, y.0, y.1])
            .for_each(|(path, number)| put(path, Some(number.to_string())));
    }
    image.bits.iter().for_each(|bits| put(BITS, Some(bits.to_string())));
    put(
        "ImageAssessmentMetadata/ImageColorEncoding/BitsPerSample/bitsPerSampleUnit",
        Some("integer".to_owned()),
    );
    put(
        "ImageAssessmentMetadata/ImageColorEncoding/samplesPerPixel",
        Some(image.bits.len().to_string()),
    );
    mix
}

pub(super) fn read(mix: &Element) -> Option<ImageFacts> {
    let text = |path| mix.find(path).map(|leaf| leaf.raw_text().into_owned());
    let is = |path, term: &str| text(path).is_some_and(|text| text == term);
    let resolution = || {
        let [x0, x1, y0, y1] = FREQUENCIES.map(|path| text(path)?.parse().ok());
        Resolution::new((x0?, x1?), (y0?, y1?), UNITS.iter().find(|(_, term)| is(UNIT, term))?.0)
    };
    let (depths, depth) = BITS.rsplit_once('/')?;
    Some(ImageFacts {
        size: Size::new(text(WIDTH)?.parse().ok()?, text(HEIGHT)?.parse().ok()?),
        bits: mix
            .find(depths)?
            .children(depth)
            .filter_map(|bits| bits.text().parse().ok())
            .collect(),
        colour_space: text(COLOUR_SPACE)?,
        compression: text(COMPRESSION)?,
        byte_order: [ByteOrder::Little, ByteOrder::Big]
            .into_iter()
            .find(|order| is(BYTE_ORDER, order.name())),
        icc_description: text(PROFILE),
        resolution: resolution(),
        orientation: ORIENTATIONS
            .iter()
            .zip(1..)
            .find(|(term, _)| is(ORIENTATION, term))
            .and_then(|(_, value)| Orientation::new(value)),
        scanner_make: text(MAKE),
        scanner_model: text(MODEL),
        software: text(SOFTWARE),
        captured: text(CAPTURED).and_then(|time| time.parse().ok()),
    })
}
