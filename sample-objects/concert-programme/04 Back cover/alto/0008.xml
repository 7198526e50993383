<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
 <Description>
  <MeasurementUnit>pixel</MeasurementUnit>
 </Description>
 <Layout>
  <Page ID="page" PHYSICAL_IMG_NR="1" WIDTH="1500" HEIGHT="2200">
   <PrintSpace HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200">
    <TextBlock HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200" ID="text">
     <TextLine HPOS="398" VPOS="1216" WIDTH="694" HEIGHT="37">
      <String HPOS="398" VPOS="1216" WIDTH="207" HEIGHT="37" CONTENT="RECTO"/>
      <SP/>
      <String HPOS="640" VPOS="1216" WIDTH="241" HEIGHT="36" CONTENT="SAMPLE"/>
      <SP/>
      <String HPOS="913" VPOS="1217" WIDTH="179" HEIGHT="36" CONTENT="PRESS"/>
     </TextLine>
     <TextLine HPOS="431" VPOS="1318" WIDTH="643" HEIGHT="46">
      <String HPOS="431" VPOS="1318" WIDTH="65" HEIGHT="33" CONTENT="The"/>
      <SP/>
      <String HPOS="506" VPOS="1331" WIDTH="79" HEIGHT="20" CONTENT="score"/>
      <SP/>
      <String HPOS="597" VPOS="1318" WIDTH="68" HEIGHT="33" CONTENT="and"/>
      <SP/>
      <String HPOS="671" VPOS="1327" WIDTH="89" HEIGHT="37" CONTENT="parts"/>
      <SP/>
      <String HPOS="773" VPOS="1318" WIDTH="37" HEIGHT="46" CONTENT="of"/>
      <SP/>
      <String HPOS="817" VPOS="1318" WIDTH="51" HEIGHT="33" CONTENT="the"/>
      <SP/>
      <String HPOS="880" VPOS="1318" WIDTH="96" HEIGHT="33" CONTENT="Little"/>
      <SP/>
      <String HPOS="987" VPOS="1320" WIDTH="87" HEIGHT="31" CONTENT="Suite"/>
     </TextLine>
     <TextLine HPOS="546" VPOS="1380" WIDTH="406" HEIGHT="46">
      <String HPOS="546" VPOS="1393" WIDTH="72" HEIGHT="33" CONTENT="may"/>
      <SP/>
      <String HPOS="633" VPOS="1380" WIDTH="35" HEIGHT="33" CONTENT="be"/>
      <SP/>
      <String HPOS="681" VPOS="1380" WIDTH="68" HEIGHT="33" CONTENT="had"/>
      <SP/>
      <String HPOS="759" VPOS="1389" WIDTH="36" HEIGHT="24" CONTENT="at"/>
      <SP/>
      <String HPOS="806" VPOS="1380" WIDTH="51" HEIGHT="33" CONTENT="the"/>
      <SP/>
      <String HPOS="869" VPOS="1380" WIDTH="83" HEIGHT="33" CONTENT="door."/>
     </TextLine>
     <TextLine HPOS="431" VPOS="1867" WIDTH="636" HEIGHT="35">
      <String HPOS="431" VPOS="1867" WIDTH="59" HEIGHT="25" CONTENT="This"/>
      <SP/>
      <String HPOS="500" VPOS="1876" WIDTH="154" HEIGHT="26" CONTENT="programme"/>
      <SP/>
      <String HPOS="663" VPOS="1870" WIDTH="17" HEIGHT="22" CONTENT="is"/>
      <SP/>
      <String HPOS="690" VPOS="1877" WIDTH="12" HEIGHT="15" CONTENT="a"/>
      <SP/>
      <String HPOS="711" VPOS="1867" WIDTH="116" HEIGHT="35" CONTENT="made-up"/>
      <SP/>
      <String HPOS="836" VPOS="1867" WIDTH="91" HEIGHT="35" CONTENT="sample"/>
      <SP/>
      <String HPOS="936" VPOS="1867" WIDTH="38" HEIGHT="25" CONTENT="for"/>
      <SP/>
      <String HPOS="982" VPOS="1868" WIDTH="85" HEIGHT="24" CONTENT="Recto."/>
     </TextLine>
     <TextLine HPOS="390" VPOS="1916" WIDTH="718" HEIGHT="35">
      <String HPOS="390" VPOS="1916" WIDTH="53" HEIGHT="25" CONTENT="The"/>
      <SP/>
      <String HPOS="452" VPOS="1924" WIDTH="104" HEIGHT="22" CONTENT="concert,"/>
      <SP/>
      <String HPOS="566" VPOS="1916" WIDTH="40" HEIGHT="25" CONTENT="the"/>
      <SP/>
      <String HPOS="615" VPOS="1916" WIDTH="123" HEIGHT="25" CONTENT="ensemble"/>
      <SP/>
      <String HPOS="747" VPOS="1916" WIDTH="48" HEIGHT="25" CONTENT="and"/>
      <SP/>
      <String HPOS="804" VPOS="1916" WIDTH="41" HEIGHT="25" CONTENT="the"/>
      <SP/>
      <String HPOS="854" VPOS="1926" WIDTH="64" HEIGHT="25" CONTENT="press"/>
      <SP/>
      <String HPOS="927" VPOS="1926" WIDTH="37" HEIGHT="15" CONTENT="are"/>
      <SP/>
      <String HPOS="973" VPOS="1919" WIDTH="135" HEIGHT="32" CONTENT="imaginary."/>
     </TextLine>
    </TextBlock>
   </PrintSpace>
  </Page>
 </Layout>
</alto>
