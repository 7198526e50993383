<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
 <Description>
  <MeasurementUnit>pixel</MeasurementUnit>
 </Description>
 <Layout>
  <Page ID="page" PHYSICAL_IMG_NR="1" WIDTH="1500" HEIGHT="2200">
   <PrintSpace HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200">
    <TextBlock HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200" ID="text">
     <TextLine HPOS="316" VPOS="238" WIDTH="858" HEIGHT="37">
      <String HPOS="316" VPOS="238" WIDTH="211" HEIGHT="37" CONTENT="RECTO"/>
      <SP/>
      <String HPOS="564" VPOS="239" WIDTH="246" HEIGHT="35" CONTENT="SAMPLE"/>
      <SP/>
      <String HPOS="844" VPOS="239" WIDTH="330" HEIGHT="35" CONTENT="ENSEMBLE"/>
     </TextLine>
     <TextLine HPOS="258" VPOS="368" WIDTH="981" HEIGHT="102">
      <String HPOS="258" VPOS="368" WIDTH="981" HEIGHT="102" CONTENT="PROGRAMME"/>
     </TextLine>
     <TextLine HPOS="278" VPOS="1711" WIDTH="941" HEIGHT="78">
      <String HPOS="278" VPOS="1713" WIDTH="93" HEIGHT="54" CONTENT="An"/>
      <SP/>
      <String HPOS="391" VPOS="1715" WIDTH="236" HEIGHT="74" CONTENT="Evening"/>
      <SP/>
      <String HPOS="646" VPOS="1711" WIDTH="68" HEIGHT="57" CONTENT="of"/>
      <SP/>
      <String HPOS="724" VPOS="1715" WIDTH="182" HEIGHT="53" CONTENT="Music"/>
      <SP/>
      <String HPOS="924" VPOS="1711" WIDTH="85" HEIGHT="57" CONTENT="for"/>
      <SP/>
      <String HPOS="1025" VPOS="1712" WIDTH="194" HEIGHT="56" CONTENT="Winds"/>
     </TextLine>
     <TextLine HPOS="443" VPOS="1958" WIDTH="612" HEIGHT="35">
      <String HPOS="443" VPOS="1959" WIDTH="27" HEIGHT="24" CONTENT="A"/>
      <SP/>
      <String HPOS="480" VPOS="1958" WIDTH="113" HEIGHT="35" CONTENT="made-up"/>
      <SP/>
      <String HPOS="602" VPOS="1958" WIDTH="94" HEIGHT="34" CONTENT="sample."/>
      <SP/>
      <String HPOS="709" VPOS="1959" WIDTH="41" HEIGHT="24" CONTENT="No"/>
      <SP/>
      <String HPOS="759" VPOS="1958" WIDTH="56" HEIGHT="25" CONTENT="such"/>
      <SP/>
      <String HPOS="825" VPOS="1965" WIDTH="91" HEIGHT="18" CONTENT="concert"/>
      <SP/>
      <String HPOS="924" VPOS="1958" WIDTH="53" HEIGHT="25" CONTENT="took"/>
      <SP/>
      <String HPOS="983" VPOS="1958" WIDTH="72" HEIGHT="35" CONTENT="place."/>
     </TextLine>
    </TextBlock>
   </PrintSpace>
  </Page>
 </Layout>
</alto>
