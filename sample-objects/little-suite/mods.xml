<?xml version="1.0" encoding="UTF-8"?>
<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink"
      xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" version="3.8"
      xsi:schemaLocation="http://www.loc.gov/mods/v3 http://www.loc.gov/standards/mods/v3/mods-3-8.xsd">
  <titleInfo>
    <title>Little Suite</title>
    <subTitle>for piccolo, clarinet and bassoon</subTitle>
  </titleInfo>
  <name type="corporate">
    <namePart>Recto Sample Ensemble</namePart>
    <role>
      <roleTerm type="text" authority="marcrelator">Dedicatee</roleTerm>
      <roleTerm type="code" authority="marcrelator">dte</roleTerm>
    </role>
  </name>
  <typeOfResource>notated music</typeOfResource>
  <genre>Scores</genre>
  <genre>Parts (Music)</genre>
  <originInfo eventType="publication">
    <place>
      <placeTerm type="text">Sampleton</placeTerm>
    </place>
    <publisher>Recto Sample Press</publisher>
    <dateIssued encoding="w3cdtf" keyDate="yes">1911</dateIssued>
    <issuance>monographic</issuance>
  </originInfo>
  <language>
    <languageTerm type="text">English</languageTerm>
    <languageTerm type="code" authority="iso639-2b">eng</languageTerm>
  </language>
  <physicalDescription>
    <form authority="marcform">electronic</form>
    <extent>1 score (5 pages) + 3 parts (2 pages each) ; 31 cm</extent>
    <internetMediaType>image/tiff</internetMediaType>
    <internetMediaType>image/png</internetMediaType>
    <digitalOrigin>born digital</digitalOrigin>
  </physicalDescription>
  <abstract>Three short movements for woodwind trio: a march in F major with a trio in B flat, a siciliana in D minor, and a jig that begins as a fugue and turns into a country dance over a drone.</abstract>
  <tableOfContents>March -- Siciliana -- Jig</tableOfContents>
  <note>A made-up sample for Recto. The ensemble, the publisher, the place and the date are imaginary. The music was composed for this sample by a language model.</note>
  <note type="statement of responsibility">Anonymous</note>
  <note>For piccolo, clarinet in B flat and bassoon; the score is transposed. Duration: about 4 minutes.</note>
  <note>Engraved with LilyPond, with text in Old Standard.</note>
  <subject>
    <topic>Suites</topic>
  </subject>
  <subject>
    <topic>Chamber music</topic>
  </subject>
  <subject>
    <topic>Woodwind trios</topic>
  </subject>
  <identifier type="local">little-suite</identifier>
  <accessCondition type="use and reproduction" xlink:href="http://creativecommons.org/publicdomain/zero/1.0/">CC0 1.0 Universal</accessCondition>
  <recordInfo>
    <recordContentSource>Recto</recordContentSource>
    <recordIdentifier>little-suite</recordIdentifier>
    <languageOfCataloging>
      <languageTerm type="code" authority="iso639-2b">eng</languageTerm>
    </languageOfCataloging>
  </recordInfo>
</mods>
