<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
 <Description>
  <MeasurementUnit>pixel</MeasurementUnit>
 </Description>
 <Layout>
  <Page ID="page" PHYSICAL_IMG_NR="1" WIDTH="1500" HEIGHT="2200">
   <PrintSpace HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200">
    <TextBlock HPOS="0" VPOS="0" WIDTH="1500" HEIGHT="2200" ID="text">
     <TextLine HPOS="400" VPOS="371" WIDTH="702" HEIGHT="64">
      <String HPOS="400" VPOS="372" WIDTH="200" HEIGHT="63" CONTENT="Order"/>
      <SP/>
      <String HPOS="621" VPOS="371" WIDTH="78" HEIGHT="64" CONTENT="of"/>
      <SP/>
      <String HPOS="711" VPOS="372" WIDTH="101" HEIGHT="63" CONTENT="the"/>
      <SP/>
      <String HPOS="836" VPOS="375" WIDTH="266" HEIGHT="60" CONTENT="Concert"/>
     </TextLine>
     <TextLine HPOS="596" VPOS="561" WIDTH="308" HEIGHT="54">
      <String HPOS="596" VPOS="561" WIDTH="150" HEIGHT="54" CONTENT="Little"/>
      <SP/>
      <String HPOS="765" VPOS="564" WIDTH="139" HEIGHT="51" CONTENT="Suite"/>
     </TextLine>
     <TextLine HPOS="459" VPOS="651" WIDTH="573" HEIGHT="48">
      <String HPOS="459" VPOS="651" WIDTH="60" HEIGHT="48" CONTENT="for"/>
      <SP/>
      <String HPOS="524" VPOS="651" WIDTH="129" HEIGHT="48" CONTENT="piccolo,"/>
      <SP/>
      <String HPOS="671" VPOS="652" WIDTH="137" HEIGHT="34" CONTENT="clarinet"/>
      <SP/>
      <String HPOS="818" VPOS="651" WIDTH="72" HEIGHT="35" CONTENT="and"/>
      <SP/>
      <String HPOS="902" VPOS="651" WIDTH="130" HEIGHT="35" CONTENT="bassoon"/>
     </TextLine>
     <TextLine HPOS="618" VPOS="733" WIDTH="256" HEIGHT="21">
      <String HPOS="618" VPOS="733" WIDTH="256" HEIGHT="21" CONTENT="ANONYMOUS"/>
     </TextLine>
     <TextLine HPOS="339" VPOS="818" WIDTH="870" HEIGHT="49">
      <String HPOS="339" VPOS="821" WIDTH="23" HEIGHT="32" CONTENT="I."/>
      <SP/>
      <String HPOS="394" VPOS="819" WIDTH="602" HEIGHT="34" CONTENT="March................"/>
      <SP/>
      <String HPOS="1032" VPOS="818" WIDTH="177" HEIGHT="49" CONTENT="Allegretto"/>
     </TextLine>
     <TextLine HPOS="323" VPOS="898" WIDTH="886" HEIGHT="34">
      <String HPOS="323" VPOS="900" WIDTH="39" HEIGHT="32" CONTENT="II."/>
      <SP/>
      <String HPOS="394" VPOS="898" WIDTH="571" HEIGHT="34" CONTENT="Siciliana...........2..."/>
      <SP/>
      <String HPOS="1008" VPOS="898" WIDTH="201" HEIGHT="34" CONTENT="Andantino"/>
     </TextLine>
     <TextLine HPOS="306" VPOS="979" WIDTH="904" HEIGHT="46">
      <String HPOS="306" VPOS="979" WIDTH="56" HEIGHT="32" CONTENT="IM"/>
      <SP/>
      <String HPOS="389" VPOS="979" WIDTH="687" HEIGHT="46" CONTENT="ig"/>
      <SP/>
      <String HPOS="1100" VPOS="979" WIDTH="110" HEIGHT="33" CONTENT="Vivace"/>
     </TextLine>
     <TextLine HPOS="485" VPOS="1201" WIDTH="530" HEIGHT="48">
      <String HPOS="485" VPOS="1203" WIDTH="60" HEIGHT="33" CONTENT="An"/>
      <SP/>
      <String HPOS="560" VPOS="1201" WIDTH="140" HEIGHT="35" CONTENT="interval"/>
      <SP/>
      <String HPOS="711" VPOS="1201" WIDTH="39" HEIGHT="48" CONTENT="of"/>
      <SP/>
      <String HPOS="745" VPOS="1201" WIDTH="117" HEIGHT="48" CONTENT="fifteen"/>
      <SP/>
      <String HPOS="878" VPOS="1206" WIDTH="137" HEIGHT="30" CONTENT="minutes"/>
     </TextLine>
     <TextLine HPOS="701" VPOS="1278" WIDTH="98" HEIGHT="45">
      <String HPOS="701" VPOS="1278" WIDTH="98" HEIGHT="45" CONTENT="a-€"/>
     </TextLine>
     <TextLine HPOS="461" VPOS="1425" WIDTH="578" HEIGHT="54">
      <String HPOS="461" VPOS="1425" WIDTH="166" HEIGHT="54" CONTENT="Three"/>
      <SP/>
      <String HPOS="645" VPOS="1429" WIDTH="154" HEIGHT="50" CONTENT="River"/>
      <SP/>
      <String HPOS="816" VPOS="1429" WIDTH="223" HEIGHT="50" CONTENT="Pictures"/>
     </TextLine>
     <TextLine HPOS="521" VPOS="1514" WIDTH="451" HEIGHT="48">
      <String HPOS="521" VPOS="1514" WIDTH="60" HEIGHT="48" CONTENT="for"/>
      <SP/>
      <String HPOS="593" VPOS="1514" WIDTH="54" HEIGHT="35" CONTENT="the"/>
      <SP/>
      <String HPOS="657" VPOS="1528" WIDTH="91" HEIGHT="21" CONTENT="same"/>
      <SP/>
      <String HPOS="761" VPOS="1519" WIDTH="211" HEIGHT="31" CONTENT="instruments"/>
     </TextLine>
     <TextLine HPOS="618" VPOS="1596" WIDTH="256" HEIGHT="21">
      <String HPOS="618" VPOS="1596" WIDTH="256" HEIGHT="21" CONTENT="ANONYMOUS"/>
     </TextLine>
     <TextLine HPOS="339" VPOS="1682" WIDTH="870" HEIGHT="34">
      <String HPOS="339" VPOS="1684" WIDTH="23" HEIGHT="32" CONTENT="I."/>
      <SP/>
      <String HPOS="394" VPOS="1682" WIDTH="210" HEIGHT="34" CONTENT="Mistonthe"/>
      <SP/>
      <String HPOS="615" VPOS="1684" WIDTH="468" HEIGHT="32" CONTENT="Water............"/>
      <SP/>
      <String HPOS="1106" VPOS="1684" WIDTH="103" HEIGHT="32" CONTENT="Lento"/>
     </TextLine>
     <TextLine HPOS="323" VPOS="1761" WIDTH="886" HEIGHT="35">
      <String HPOS="323" VPOS="1763" WIDTH="39" HEIGHT="32" CONTENT="II."/>
      <SP/>
      <String HPOS="394" VPOS="1761" WIDTH="73" HEIGHT="34" CONTENT="The"/>
      <SP/>
      <String HPOS="479" VPOS="1761" WIDTH="599" HEIGHT="35" CONTENT="MillRace.............."/>
      <SP/>
      <String HPOS="1104" VPOS="1763" WIDTH="105" HEIGHT="32" CONTENT="Presto"/>
     </TextLine>
     <TextLine HPOS="306" VPOS="1840" WIDTH="903" HEIGHT="47">
      <String HPOS="306" VPOS="1842" WIDTH="56" HEIGHT="32" CONTENT="Ill."/>
      <SP/>
      <String HPOS="394" VPOS="1840" WIDTH="588" HEIGHT="35" CONTENT="SwallowsatDusk........."/>
      <SP/>
      <String HPOS="1026" VPOS="1840" WIDTH="183" HEIGHT="47" CONTENT="Tranquillo"/>
     </TextLine>
    </TextBlock>
   </PrintSpace>
  </Page>
 </Layout>
</alto>
