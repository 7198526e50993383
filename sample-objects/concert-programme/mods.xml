<?xml version="1.0" encoding="UTF-8"?>
<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink"
      xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" version="3.8"
      xsi:schemaLocation="http://www.loc.gov/mods/v3 http://www.loc.gov/standards/mods/v3/mods-3-8.xsd">
  <titleInfo>
    <nonSort xml:space="preserve">An </nonSort>
    <title>Evening of Music for Winds</title>
    <subTitle>programme, with notes</subTitle>
  </titleInfo>
  <name type="corporate">
    <namePart>Recto Sample Ensemble</namePart>
    <role>
      <roleTerm type="text" authority="marcrelator">Performer</roleTerm>
      <roleTerm type="code" authority="marcrelator">prf</roleTerm>
    </role>
  </name>
  <typeOfResource>text</typeOfResource>
  <genre>Concert programmes</genre>
  <originInfo eventType="publication">
    <place>
      <placeTerm type="text">Sampleton</placeTerm>
    </place>
    <publisher>Recto Sample Press</publisher>
    <dateIssued encoding="w3cdtf" keyDate="yes">1912</dateIssued>
    <issuance>monographic</issuance>
  </originInfo>
  <language>
    <languageTerm type="text">English</languageTerm>
    <languageTerm type="code" authority="iso639-2b">eng</languageTerm>
  </language>
  <physicalDescription>
    <form authority="marcform">electronic</form>
    <extent>8 pages : colour illustrations, music ; 19 cm</extent>
    <internetMediaType>image/jpeg</internetMediaType>
    <digitalOrigin>born digital</digitalOrigin>
  </physicalDescription>
  <abstract>The programme of a Midsummer Eve concert for piccolo, clarinet and bassoon, with the order of the concert and notes on its two works, Little Suite and Three River Pictures. The cover shows three swallows crossing the sun above bulrushes and a water lily.</abstract>
  <tableOfContents>Little Suite (March ; Siciliana ; Jig) -- Three River Pictures (Mist on the Water ; The Mill Race ; Swallows at Dusk)</tableOfContents>
  <note>A made-up sample for Recto. No such concert took place; the ensemble, the publisher, the place and the date are imaginary. The words, music and ornament were made for this sample by a language model.</note>
  <note type="venue">The Garden Room</note>
  <note>Set in EB Garamond, with four music examples engraved with LilyPond.</note>
  <subject>
    <topic>Concerts</topic>
  </subject>
  <subject>
    <topic>Chamber music</topic>
  </subject>
  <subject>
    <topic>Woodwind trios</topic>
  </subject>
  <identifier type="local">concert-programme</identifier>
  <accessCondition type="use and reproduction" xlink:href="http://creativecommons.org/publicdomain/zero/1.0/">CC0 1.0 Universal</accessCondition>
  <recordInfo>
    <recordContentSource>Recto</recordContentSource>
    <recordIdentifier>concert-programme</recordIdentifier>
    <languageOfCataloging>
      <languageTerm type="code" authority="iso639-2b">eng</languageTerm>
    </languageOfCataloging>
  </recordInfo>
</mods>
