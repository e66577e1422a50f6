<?xml version="1.0" encoding="UTF-8"?>
<!-- before -->
<note id="1" own="a&#10;&quot;b&quot;" private="p" xmlns="urn:example:note" xml:lang="sr" xmlns:xxacf="urn:example:clash" xmlns:long="urn:example:longlonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglong">
  <title>Белешка &amp; <![CDATA[<more>]]></title>
  <section>
    <private>p</private>
    <own><deep><deeper/></deep><?mark here?></own>
    <xxacf:item long:key="v"/>
  </section>
  <mixed>one <nobody/>two<private/> three&#13;</mixed>
  <plain xmlns=""><empty/></plain>
</note>
<?after all?>
