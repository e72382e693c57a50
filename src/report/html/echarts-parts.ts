/** All that we use of ECharts. The build keeps it in a file apart, which only pages load. */

export { BarChart, CustomChart, LineChart } from 'echarts/charts';
export { GridComponent, LegendPlainComponent, TitleComponent } from 'echarts/components';
export { init, setPlatformAPI, use } from 'echarts/core';
export { SVGRenderer } from 'echarts/renderers';
