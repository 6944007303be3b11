<?xml version="1.0" encoding="UTF-8"?>
<featureModel>
  <struct>
    <and abstract="true" mandatory="true" name="Camera">
      <alt mandatory="true" name="Lens">
        <feature name="Fixed"/>
        <feature name="Zoom"/>
      </alt>
      <or name="Link">
        <feature name="Cable"/>
        <feature name="Radio"/>
      </or>
      <feature name="Flash"/>
    </and>
  </struct>
  <constraints>
    <rule>
      <imp><var>Radio</var><not><var>Fixed</var></not></imp>
    </rule>
  </constraints>
</featureModel>
