<?xml version="1.0" encoding="UTF-8"?>
<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink"
      xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" version="3.8"
      xsi:schemaLocation="http://www.loc.gov/mods/v3 http://www.loc.gov/standards/mods/v3/mods-3-8.xsd">
  <titleInfo>
    <nonSort xml:space="preserve">The </nonSort>
    <title>Harbour at Dusk</title>
  </titleInfo>
  <name type="corporate">
    <namePart>Recto Sample Studio</namePart>
    <role>
      <roleTerm type="text" authority="marcrelator">Production company</roleTerm>
      <roleTerm type="code" authority="marcrelator">prn</roleTerm>
    </role>
  </name>
  <typeOfResource>moving image</typeOfResource>
  <genre>Animated films</genre>
  <originInfo eventType="production">
    <place>
      <placeTerm type="text">Sampleton</placeTerm>
    </place>
    <dateCaptured encoding="w3cdtf" keyDate="yes">1958</dateCaptured>
  </originInfo>
  <language>
    <languageTerm type="text">English</languageTerm>
    <languageTerm type="code" authority="iso639-2b">eng</languageTerm>
  </language>
  <physicalDescription>
    <form authority="marcform">electronic</form>
    <extent>1 film (16 sec.) : sound, colour</extent>
    <internetMediaType>video/mp4</internetMediaType>
    <digitalOrigin>born digital</digitalOrigin>
  </physicalDescription>
  <abstract>The sun sets over Sampleton harbour, the lighthouse is lit, and the last ferry comes home as lamps appear in the windows of the town.</abstract>
  <note>A made-up sample for Recto. The town, the studio and the date are imaginary. The words and pictures were made for this sample by a language model. The sea is synthesised, and the voice is eSpeak NG.</note>
  <note type="language">Narrated in English, with English captions and French subtitles.</note>
  <subject>
    <topic>Harbors</topic>
  </subject>
  <subject>
    <topic>Lighthouses</topic>
  </subject>
  <subject>
    <topic>Ferries</topic>
  </subject>
  <identifier type="local">harbour-film</identifier>
  <accessCondition type="use and reproduction" xlink:href="http://creativecommons.org/publicdomain/zero/1.0/">CC0 1.0 Universal</accessCondition>
  <recordInfo>
    <recordContentSource>Recto</recordContentSource>
    <recordIdentifier>harbour-film</recordIdentifier>
    <languageOfCataloging>
      <languageTerm type="code" authority="iso639-2b">eng</languageTerm>
    </languageOfCataloging>
  </recordInfo>
</mods>
